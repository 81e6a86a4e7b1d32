import java.io.File;
import java.net.URL;
import java.util.*;
import org.apache.flink.client.program.DefaultPackagedProgramRetriever;
import org.apache.flink.client.program.PackagedProgram;
import org.apache.flink.client.program.artifact.ArtifactFetchManager;
import org.apache.flink.configuration.Configuration;

/** Finds an application's program as the JobManager does, and says which jars are shipped and which only named. */
public class RetrieverJudge {
  public static void main(String[] args) throws Exception {
    Judge.run(question -> {
      Configuration config = new Configuration();
      if (question.has("classpath")) config.setString("pipeline.classpaths", question.get("classpath").asText());
      File usrlib = new File(question.get("usrlib").asText());
      List<String> artifacts = new ArrayList<>();
      question.get("artifacts").forEach(uri -> artifacts.add(uri.asText()));
      ArtifactFetchManager.Result fetched = question.has("job")
          ? new ArtifactFetchManager(config, "fetched").fetchArtifacts(question.get("job").asText(), artifacts)
          : null;
      PackagedProgram program = DefaultPackagedProgramRetriever.create(
          usrlib.isDirectory() ? usrlib : null, fetched == null ? null : fetched.getJobJar(),
          fetched == null ? null : fetched.getArtifacts(), question.path("entryClass").textValue(), new String[0], config)
          .getPackagedProgram();
      return Map.of("entryClass", program.getMainClassName(),
          "shipped", names(program.getJobJarAndDependencies()), "named", names(program.getClasspaths()));
    });
  }

  /** A nested jar is unpacked under a name that ends with its own. */
  static List<String> names(List<URL> urls) {
    List<String> names = new ArrayList<>();
    for (URL url : urls) names.add(url.getPath().replaceAll(".*[/_]", ""));
    return names;
  }
}
