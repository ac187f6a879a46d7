package io.multidrop.server.history;

import static io.multidrop.server.history.TestStore.ticks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The figures are the OPC Foundation's, for the five example historians of Part 13, Annex A.
 *
 * <p>A result is written {@code [second@]value[flags]}. The value {@code -} is Bad_NoData and
 * {@code B} is Bad. The flags are {@code ?} Uncertain_DataSubNormal, {@code u} Uncertain, {@code i}
 * Interpolated, {@code c} Calculated, {@code p} Partial and {@code m} MultipleValues.
 */
class Part13ExamplesTest {
  private static final Pattern FIGURE = Pattern.compile("(?:(\\d+)@)?(-?[\\d.]+|-|B)([?uicpm]*)");
  private static final Map<Character, Long> FLAGS =
      Map.of(
          '?', StatusCodes.Uncertain_DataSubNormal,
          'u', 0x40000000L,
          'c', 0x401L,
          'i', 0x402L,
          'p', 0x404L,
          'm', 0x410L);

  private record Historian(boolean stepped, Rules rules, String values) {}

  private static final String SECOND =
      "2@10 25@20 28@25 39@30 42@B 48@40 52@50 72@60 77@70u 83@70 86@80 90@90";
  private static final List<Historian> HISTORIANS =
      List.of(
          new Historian(
              false,
              new Rules(false, 100, 100, false),
              "10@10 20@20 30@30 40@B 50@50 60@60 70@70u 80@80 90@90"),
          new Historian(false, new Rules(true, 100, 100, true), SECOND),
          new Historian(true, new Rules(true, 50, 50, false), SECOND),
          new Historian(
              true,
              new Rules(true, 100, 100, false),
              "2@1 25@0 28@1 39@1 42@B 48@1 52@0 72@0 77@1u 83@1 86@0 90@1"),
          new Historian(
              false,
              new Rules(false, 100, 100, false),
              "2@10 25@20 28@10 39@30 42@B 48@30 52@50 72@30 77@70u 83@70 86@80 90@70"));

  @TempDir static Path folder;

  @BeforeAll
  static void storeTheHistorians() throws Exception {
    try (Connection db = Schema.write(folder.resolve("history.db"))) {
      var appender = new Appender(db);
      for (int i = 1; i <= HISTORIANS.size(); i++) {
        OpcUaDataType type = i == 4 ? OpcUaDataType.Boolean : OpcUaDataType.Double;
        var entries = new ArrayList<Backlog.Entry>();
        for (Result value : parse(HISTORIANS.get(i - 1).values(), 0, 0)) {
          Row row = new Row(value.time(), 0, value.status(), value.value(), 0);
          entries.add(new Backlog.Entry("historian" + i, type, row, null));
        }
        appender.append(entries, 0);
      }
      appender.settle();
    }
  }

  private static List<Result> parse(String figures, int start, int step) {
    var results = new ArrayList<Result>();
    for (String figure : figures.split(" +", -1)) {
      Matcher parts = FIGURE.matcher(figure);
      assertThat(parts.matches()).as(figure).isTrue();
      long time =
          ticks(
              parts.group(1) == null
                  ? start + results.size() * step
                  : Integer.parseInt(parts.group(1)));
      long status =
          parts
              .group(3)
              .chars()
              .mapToLong(flag -> FLAGS.get((char) flag))
              .reduce(0, (a, b) -> a | b);
      results.add(
          switch (parts.group(2)) {
            case "-" -> Result.noData(time);
            case "B" -> new Result(time, 0x80000000L, null);
            default -> new Result(time, status, Double.valueOf(parts.group(2)));
          });
    }
    return results;
  }

  private static void assertReads(int historian, Read<Result> read, List<Result> expected) {
    try (HistoryFile file = HistoryFile.open(folder)) {
      List<Result> actual =
          TestStore.all(file.trace("historian" + historian), read, 3 * Result.COMPUTED_BYTES);
      assertThat(actual).hasSameSizeAs(expected);
      for (int i = 0; i < expected.size(); i++) {
        Result want = expected.get(i);
        Result got = actual.get(i);
        String where = TestStore.show(want);
        assertThat(got.time()).as(where).isEqualTo(want.time());
        assertThat(got.status()).as(where).inHexadecimal().isEqualTo(want.status());
        if (want.value() instanceof Double value) {
          assertThat(((Number) got.value()).doubleValue())
              .as(where)
              .isCloseTo(value, within(0.001));
        } else {
          assertThat(got.value()).as(where).isNull();
        }
      }
    }
  }

  private static ProcessedRead read(
      Aggregate aggregate, int historian, int from, int to, int step) {
    Historian source = HISTORIANS.get(historian - 1);
    return new ProcessedRead(
        aggregate, ticks(from), ticks(to), step * Ticks.SECOND, source.rules(), source.stepped());
  }

  @ParameterizedTest(name = "{0} of historian {1}")
  @CsvSource(
      textBlock =
          """
          INTERPOLATIVE, 1, 5, - - 10 15i 20 25i 30 35?i 40?i 45?i 50 55i 60 65?i 70u 75?i 80 85i 90 90?i
          INTERPOLATIVE, 2, 5, - 11.304i 13.478i 15.652i 17.826i 20 25.909i 28.182i 31.111?i 36.667?i \
            45i 51.5i 54i 56.5i 59i 62.727?i 67.273?i 76.667i 90 102.5?i
          INTERPOLATIVE, 3, 5, - 10i 10i 10i 10i 20 25i 25i 30i 30?i 40i 50i 50i 50i 50i 60i 60?i 70i 90 90?i
          INTERPOLATIVE, 5, 5, - 11.3043i 13.4783i 15.6522i 17.8261i 20 13.6364i 22.7273i 30?i 30?i \
            40i 47i 42i 37i 32i 54?i 70?i 76.6667i 70 70?i
          AVERAGE, 1, 5, - - 10c - 20c - 30c - - - 50c - 60c - - - 80c - 90c -
          AVERAGE, 2, 5, 10c - - - - 22.5c - 30c - 40c 50c - - - 60c - 70c 80c 90c -
          AVERAGE, 3, 5, 10c - - - - 22.5c - 30c - 40c 50c - - - 60c - 70c 80c 90c -
          AVERAGE, 5, 5, 10c - - - - 15c - 30c - 30c 50c - - - 30c - 70c 80c 70c -
          TIME_AVERAGE, 1, 5, - - 12.5c 17.5c 22.5c 27.5c 32.5?c 37.5?c 42.5?c 47.5?c \
            52.5c 57.5c 62.5?c 67.5?c 72.5?c 77.5?c 82.5c 87.5c 90?cp -
          TIME_AVERAGE, 2, 5, 10.652?cp 12.391c 14.565c 16.739c 18.913c 23.682c 27.045c 29.384?c \
            33.889?c 40?c 49.45c 52.75c 55.25c 57.75c 60.618?c 65?c 70.515?c 83.667c 96.25?cp -
          TIME_AVERAGE, 3, 5, 10.652?cp 12.391c 14.565c 16.739c 18.913c 23.682c 27.045c 29.384?c \
            33.889?c 40?c 49.45c 52.75c 55.25c 57.75c 60.618?c 65?c 70.515?c 83.667c 90?cp -
          TIME_AVERAGE, 5, 5, 10.6522?cp 12.3913c 14.5652c 16.7391c 18.913c 13.7273c 18.1818c \
            27.0909?c 30?c 32?c 47.1c 44.5c 39.5c 34.5c 37.6?c 66.8?c 71.3333?c 75.6667c 70?cp -
          MINIMUM, 1, 16, 10cp 20c - 50c - 80p -
          MINIMUM, 2, 16, 10cp 20c 30?c 40 60?c 70cp -
          MINIMUM, 3, 16, 10cp 20c 30?c 40 60?c 70cp -
          MINIMUM, 5, 16, 10cp 10c 30?c 30 30c 70cmp -
          MAXIMUM, 1, 16, 10cp 30c - 60c - 90cp -
          MAXIMUM, 2, 16, 10cp 25c 30?c 50c 60?c 90cp -
          MAXIMUM, 3, 16, 10cp 25c 30?c 50c 60?c 90cp -
          MAXIMUM, 5, 16, 10cp 20c 30?c 50c 30c 80cp -
          COUNT, 1, 16, 1cp 2c B 2c 0?c 2cp -
          COUNT, 2, 16, 1cp 2c 1?c 2c 1?c 3cp -
          COUNT, 3, 16, 1cp 2c 1c 2c 1c 3cp -
          COUNT, 4, 16, 1cp 2c 1?c 2c 1?c 3cp -
          COUNT, 5, 16, 1cp 2c 1?c 2c 1?c 3cp -
          START, 1, 16, 10@10p 20@20 40@B 50@50 70@70u 80@80p -
          START, 2, 16, 2@10p 25@20 39@30 48@40 72@60 83@70p -
          START, 3, 16, 2@10p 25@20 39@30 48@40 72@60 83@70p -
          START, 5, 16, 2@10p 25@20 39@30 48@30 72@30 83@70p -
          END, 1, 16, 10@10p 30@30 40@B 60@60 70@70u 90@90p -
          END, 2, 16, 2@10p 28@25 42@B 52@50 77@70u 90@90p -
          END, 3, 16, 2@10p 28@25 42@B 52@50 77@70u 90@90p -
          END, 5, 16, 2@10p 28@10 42@B 52@50 77@70u 90@70p -
          DELTA, 1, 16, 0cp 10c - 10c - 10cp -
          DELTA, 2, 16, 0cp 5c 0?c 10c 0?c 20cp -
          DELTA, 3, 16, 0cp 5c 0?c 10c 0?c 20cp -
          DELTA, 5, 16, 0cp -10c 0?c 20c 0?c 0cp -
          """)
  void anAggregateGivesThePublishedFigures(
      Aggregate aggregate, int historian, int step, String figures) {
    assertReads(historian, read(aggregate, historian, 0, 100, step), parse(figures, 0, step));
  }

  /** StartBound is defined as the simple bound, so its figures serve, less their Partial bits. */
  @ParameterizedTest(name = "historian {0}")
  @CsvSource(
      textBlock =
          """
          1, - 16i 30?i - 64?i 80 -
          2, - 16.087i 26.818i 40 56i - -
          3, - 10i 25i 40 50i - -
          5, - 16.087i 17.2727i 30 38i 70?i -
          """)
  void valuesAtTimesBySimpleBoundsAreThoseOfStartBound(int historian, String figures) {
    List<Long> times = IntStream.range(0, 7).mapToObj(i -> ticks(i * 16)).toList();
    Historian source = HISTORIANS.get(historian - 1);
    assertReads(
        historian,
        new AtTimeRead(times, source.rules(), source.stepped(), true),
        parse(figures, 0, 16));
  }

  /** These are worked out from Part 11, 6.5.4.2, which gives no figures. */
  @Test
  void backwardsAnIntervalIncludesItsLaterEndAndIsStampedWithIt() {
    assertReads(1, read(Aggregate.MAXIMUM, 1, 30, 10, 10), parse("30 20", 30, -10));
    assertReads(1, read(Aggregate.TIME_AVERAGE, 1, 30, 15, 10), parse("25c 17.5cp", 30, -10));
    assertReads(1, read(Aggregate.INTERPOLATIVE, 1, 25, 5, 10), parse("25i 15i", 25, -10));
  }
}
