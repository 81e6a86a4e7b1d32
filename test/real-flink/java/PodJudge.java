import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import org.apache.flink.client.deployment.ClusterSpecification;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.kubernetes.kubeclient.FlinkPod;
import org.apache.flink.kubernetes.kubeclient.factory.*;
import org.apache.flink.kubernetes.kubeclient.parameters.*;
import org.apache.flink.kubernetes.shaded.io.fabric8.kubernetes.api.model.*;
import org.apache.flink.kubernetes.shaded.io.fabric8.kubernetes.client.utils.Serialization;
import org.apache.flink.runtime.clusterframework.*;

/** Has Flink build the two pods of native mode from some settings. No Kubernetes is asked. */
public class PodJudge {
  static final String MAIN = "flink-main-container";

  public static void main(String[] args) throws Exception {
    Judge.run(settings -> {
      Configuration config = Configuration.fromMap(Map.of(
          "kubernetes.cluster-id", "a", "execution.target", "kubernetes-application", "blob.server.port", "6124",
          "taskmanager.rpc.port", "6122", "rest.bind-port", "8081", "taskmanager.memory.process.size", "1g",
          "$internal.deployment.config-dir", ".", "kubernetes.internal.jobmanager.entrypoint.class", "A"));
      settings.fields().forEachRemaining(setting -> config.setString(setting.getKey(), setting.getValue().asText()));
      var size = new ClusterSpecification.ClusterSpecificationBuilder().createClusterSpecification();
      var ofJobManager = new KubernetesJobManagerParameters(config, size);
      var container = ContaineredTaskManagerParameters.create(config, TaskExecutorProcessUtils.processSpecFromConfig(config));
      var ofTasks = new KubernetesTaskManagerParameters(config, "a-1", "", "", container, Map.of(), Set.of());
      FlinkPod taskTemplate = template(Optional.ofNullable(config.get(
          org.apache.flink.kubernetes.configuration.KubernetesConfigOptions.TASK_MANAGER_POD_TEMPLATE)));
      var jobManager = KubernetesJobManagerFactory.buildKubernetesJobManagerSpecification(
          template(ofJobManager.getPodTemplateFilePath().map(Object::toString)), ofJobManager);
      var taskManager = KubernetesTaskManagerFactory.buildTaskManagerKubernetesPod(taskTemplate, ofTasks);
      return Map.of(
          "jobManager", describe(jobManager.getDeployment().getSpec().getTemplate().getSpec()),
          "taskManager", describe(taskManager.getInternalResource().getSpec()));
    });
  }

  /** As KubernetesUtils.loadPodFromTemplateFile, which wants a client. */
  static FlinkPod template(Optional<String> file) throws Exception {
    if (file.isEmpty()) return new FlinkPod.Builder().build();
    Pod pod = Serialization.unmarshal(Files.readString(Path.of(file.get())), Pod.class);
    Container main = mainOf(pod.getSpec());
    pod.getSpec().getContainers().remove(main);
    return new FlinkPod(pod, main);
  }

  static Container mainOf(PodSpec spec) {
    return spec.getContainers().stream().filter(each -> MAIN.equals(each.getName())).findFirst().orElse(new Container());
  }

  static Map<String, Object> describe(PodSpec spec) {
    Container main = mainOf(spec);
    Map<String, String> env = new TreeMap<>();
    for (EnvVar variable : main.getEnv()) env.put(variable.getName(), variable.getValue());
    List<String> mounts = new ArrayList<>();
    for (VolumeMount mount : main.getVolumeMounts()) mounts.add(mount.getMountPath());
    return Map.of("image", main.getImage(), "command", main.getCommand(), "env", env, "mounts", mounts);
  }
}
