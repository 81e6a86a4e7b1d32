import java.util.*;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.connector.blackhole.table.BlackHoleTableSinkFactory;
import org.apache.flink.connector.datagen.table.DataGenTableSourceFactory;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.factories.*;
import org.apache.flink.table.functions.ScalarFunction;

/** Plans the statements of a script, and says for each what the planner asked for, or why it refused it. */
public class PlannerJudge {
  static Set<String> asked;

  public static void main(String[] args) throws Exception {
    Judge.run(script -> {
      TableEnvironment tables =
          TableEnvironment.create(EnvironmentSettings.newInstance().withClassLoader(new NotingLoader()).build());
      List<Object> answers = new ArrayList<>();
      for (JsonNode statement : script) {
        asked = new TreeSet<>();
        try {
          if (statement.asText().matches("(INSERT|SELECT|WITH).*")) tables.explainSql(statement.asText());
          else tables.executeSql(statement.asText());
          answers.add(asked);
        } catch (RuntimeException | AssertionError refusal) {
          answers.add(Judge.cause(refusal));
        }
      }
      return answers;
    });
  }

  /** A connector that notes the option `tag` of each table that it is asked for. */
  public static class Probe implements DynamicTableSourceFactory, DynamicTableSinkFactory {
    public String factoryIdentifier() { return "probe"; }
    public Set<ConfigOption<?>> requiredOptions() { return Set.of(); }
    public Set<ConfigOption<?>> optionalOptions() { return Set.of(); }

    public DynamicTableSource createDynamicTableSource(Context context) {
      return new DataGenTableSourceFactory().createDynamicTableSource(noted("read", context));
    }

    public DynamicTableSink createDynamicTableSink(Context context) {
      return new BlackHoleTableSinkFactory().createDynamicTableSink(noted("written", context));
    }

    private static Context noted(String how, Context context) {
      asked.add(how + " " + context.getCatalogTable().getOptions().get("tag"));
      return new FactoryUtil.DefaultDynamicTableContext(
          context.getObjectIdentifier(), context.getCatalogTable().copy(Map.of()), Map.of(),
          context.getConfiguration(), context.getClassLoader(), context.isTemporary());
    }
  }

  static class NotingLoader extends ClassLoader {
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (name.matches("PlannerJudge.F[0-9]")) asked.add("loaded " + name);
      return super.loadClass(name, resolve);
    }
  }

  public static class Same extends ScalarFunction {
    public Integer eval(Integer a) { return a; }
  }

  public static class F0 extends Same {}
  public static class F1 extends Same {}
  public static class F2 extends Same {}
  public static class F3 extends Same {}
  public static class F4 extends Same {}
  public static class F5 extends Same {}
}
