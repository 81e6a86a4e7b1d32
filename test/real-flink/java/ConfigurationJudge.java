import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import org.apache.flink.configuration.*;

/** Loads a configuration file, and gives each key's value as a list, or null where Flink cannot read it as one. */
public class ConfigurationJudge {
  public static void main(String[] args) throws Exception {
    Judge.run(question -> {
      Path folder = Files.createTempDirectory(Path.of("."), "conf");
      Files.writeString(folder.resolve(question.get("name").asText()), question.get("text").asText());
      Configuration loaded = GlobalConfiguration.loadConfiguration(folder.toString());
      Map<String, List<String>> lists = new TreeMap<>();
      for (String key : loaded.keySet()) lists.put(key, listOf(loaded, key));
      return Map.of("lists", lists);
    });
  }

  static List<String> listOf(Configuration loaded, String key) {
    try {
      return loaded.get(ConfigOptions.key(key).stringType().asList().noDefaultValue());
    } catch (RuntimeException noList) {
      return null;
    }
  }
}
