import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStream;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.atn.PredictionMode;

/**
 * Takes `json` or `lua` and a file, and prints the median milliseconds from its bytes to a tree: ANTLR's, and then ours.
 * ANTLR has its quickest settings: SLL prediction, no recovery, and no trivia.
 */
public final class Race {
    private static final int WARM_UPS = 6, RUNS = 9;

    private static CharStream characters(byte[] text) {
        return CharStreams.fromString(new String(text, StandardCharsets.UTF_8));
    }

    private static <P extends org.antlr.v4.runtime.Parser> P tuned(P parser) {
        parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
        parser.setErrorHandler(new BailErrorStrategy());
        return parser;
    }

    private static void requireNone(List<?> errors) {
        if (!errors.isEmpty()) throw new IllegalStateException(errors.toString());
    }

    public static void main(String[] arguments) throws Exception {
        List<Consumer<byte[]>> parsers = arguments[0].equals("json")
                ? List.of(
                        text -> tuned(new JsonParser(new CommonTokenStream(new JsonLexer(characters(text))))).file(),
                        text -> requireNone(OurJson.parseTree(text).errors()))
                : List.of(
                        text -> tuned(new LuaParser(new CommonTokenStream(new LuaLexer(characters(text))))).file(),
                        text -> requireNone(OurLua.parseTree(text).errors()));
        byte[] text = Files.readAllBytes(Path.of(arguments[1]));
        double[][] times = new double[parsers.size()][RUNS];
        // They take turns, so that a busy moment does not skew their ratio. Neither collects the other's garbage.
        for (int round = -WARM_UPS; round < RUNS; round++) {
            for (int index = 0; index < parsers.size(); index++) {
                System.gc();
                long began = System.nanoTime();
                parsers.get(index).accept(text);
                if (round >= 0) times[index][round] = (System.nanoTime() - began) / 1e6;
            }
        }
        for (double[] own : times) {
            Arrays.sort(own);
            System.out.println(own[RUNS / 2]);
        }
    }
}
