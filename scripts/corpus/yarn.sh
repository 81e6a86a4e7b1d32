# A ResourceManager and a NodeManager on loopback, inside the run's namespace, and one case after another on them.

APPS=http://127.0.0.1:8088/ws/v1/cluster/apps

start_yarn() {
  for daemon in resourcemanager.ResourceManager nodemanager.NodeManager; do
    "$JAVA_HOME/bin/java" $JVM_ARGS --add-opens=java.base/java.lang=ALL-UNNAMED -cp "$YARN_WORK/etc:$YARN_JARS" \
      "org.apache.hadoop.yarn.server.$daemon" >"$YARN_WORK/$daemon.log" 2>&1 &
  done
  for _ in $(seq 600); do
    curl -s http://127.0.0.1:8088/ws/v1/cluster/nodes | grep -q RUNNING && return
    sleep 1
  done
  tail -n 20 "$YARN_WORK"/*.log
  return 1
}

live_applications() {
  curl -s "$APPS?states=NEW,NEW_SAVING,SUBMITTED,ACCEPTED,RUNNING" | grep -o '"id":"application_[0-9_]*' | cut -d'"' -f4
}

# The client of an application leaves as soon as it has submitted.
await_applications() {
  while [ -n "$(live_applications)" ]; do sleep 3; done
}

# In the case's folder: run_case RESULTS SECONDS COMMANDS. RESULTS gets the output, the status and each container's logs.
run_case() {
  ln -sfn "$PWD/remote" "$YARN_WORK/remote"
  timeout "$2" bash -c "$3" >"$1/output.txt" 2>&1
  echo $? >"$1/status.txt"
  for id in $(live_applications); do
    curl -s -X PUT -H 'Content-Type: application/json' -d '{"state":"KILLED"}' "$APPS/$id/state?user.name=$USER" >/dev/null
  done
  await_applications
  for file in "$YARN_WORK"/logs/application_*/container_*/*manager.{log,out}; do
    [ -f "$file" ] && mv "$file" "$1/$(basename "$(dirname "$file")")-$(basename "$file")"
  done
  rm -rf "$YARN_WORK"/staging/.flink
}

export APPS
export -f live_applications await_applications
