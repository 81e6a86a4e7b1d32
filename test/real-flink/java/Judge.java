import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.JsonNode;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.ObjectMapper;

/** Answers each line of questions.jsonl with a line of answers.jsonl. */
interface Judge {
  Object answer(JsonNode question) throws Exception;

  static void run(Judge judge) throws Exception {
    ObjectMapper json = new ObjectMapper();
    try (PrintWriter out = new PrintWriter("answers.jsonl", "UTF-8")) {
      for (String line : Files.readAllLines(Path.of("questions.jsonl"))) {
        Object answer;
        try {
          answer = judge.answer(json.readTree(line));
        } catch (Exception refusal) {
          answer = Map.of("refused", cause(refusal));
        }
        out.println(json.writeValueAsString(answer));
      }
    }
    System.exit(0);
  }

  static String cause(Throwable failure) {
    return failure.getCause() == null ? failure.toString() : cause(failure.getCause());
  }
}
