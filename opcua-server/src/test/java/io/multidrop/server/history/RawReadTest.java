package io.multidrop.server.history;

import static io.multidrop.server.history.TestStore.ticks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RawReadTest {
  @TempDir static Path example;

  private static Backlog.Entry entry(int second, double value) {
    return new Backlog.Entry(
        "a", OpcUaDataType.Double, new Row(ticks(second), 0, 0, value, 0), null);
  }

  @BeforeAll
  static void storeTheExample() throws Exception {
    try (Connection db = Schema.write(example.resolve("history.db"))) {
      var appender = new Appender(db);
      appender.append(List.of(entry(0, 0), entry(2, 0), entry(3, 0)), 0);
      appender.settle();
      appender.append(List.of(entry(5, 0), entry(6, 0)), 0);
    }
  }

  private static DateTime time(Integer second) {
    return second == null ? DateTime.MIN_VALUE : new DateTime(ticks(second));
  }

  /** Values are stored at 0, 2, 3, 5 and 6. A time in brackets is a bound that was not found. */
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          0,   5,   0, 0 2 3 5,        0 2 3
          1,   4,   0, 0 2 3 5,        2 3
          5,   0,   0, 5 3 2 0,        5 3 2
          4,   1,   0, 5 3 2 0,        3 2
          -1,  5,   0, (-1) 0 2 3 5,   0 2 3
          1,   7,   0, 0 2 3 5 6 (7),  2 3 5 6
          0,   5,   3, 0 2 3,          0 2 3
          1,   4,   3, 0 2 3,          2 3
          5,   0,   3, 5 3 2,          5 3 2
          4,   1,   3, 5 3 2,          3 2
          -1,  5,   3, (-1) 0 2,       0 2 3
          1,   7,   3, 0 2 3,          2 3 5
          0,    ,   3, 0 2 3,          0 2 3
          0,    ,   6, 0 2 3 5 6 (7),  0 2 3 5 6
          7,    ,   6, 6 (7),          ''
           ,   6,   3, 6 5 3,          6 5 3
           ,   6,   6, 6 5 3 2 0 (-1), 6 5 3 2 0
           ,   -12, 6, 0 (-1),         ''
          -12, -12, 0, (-12) 0,        ''
          -12, -12, 1, (-12),          ''
          -12, -12, 2, (-12) 0,        ''
          0,   0,   0, 0 2,            0
          0,   0,   1, 0,              0
          1,   1,   0, 0 2,            ''
          1,   1,   1, 0,              ''
          """)
  void theFirstAnswerIsThatOfPart11Table1(
      Integer start, Integer end, int count, String withBounds, String without) throws UaException {
    Range range = Range.of(time(start), time(end), uint(count));
    try (HistoryFile file = HistoryFile.open(example)) {
      Trace trace = file.trace("a");
      assertThat(times(new RawRead(range, true).next(trace, 1000).results())).isEqualTo(withBounds);
      assertThat(times(new RawRead(range, false).next(trace, 1000).results())).isEqualTo(without);
      if (count == 0 || range.openEnded()) {
        assertThat(times(TestStore.all(trace, new RawRead(range, true), 1)))
            .as("one value to a page")
            .isEqualTo(withBounds);
      }
    }
  }

  private static String times(List<Result> results) {
    return String.join(
        " ",
        results.stream()
            .map(TestStore::show)
            .map(text -> text.replaceAll("(.*)=Bad_BoundNotFound", "($1)").replace("=0.0", ""))
            .toList());
  }

  @Test
  void twoOfStartEndAndCountAreNeeded() {
    assertThatThrownBy(() -> Range.of(time(0), time(null), uint(0)))
        .isInstanceOf(UaException.class);
    assertThatThrownBy(() -> Range.of(time(null), time(null), uint(5)))
        .isInstanceOf(UaException.class);
  }

  @Test
  void pagesSkipAndRepeatNothingAtEqualTimesWhileRowsAreMoved(@TempDir Path folder)
      throws Exception {
    var random = new Random(11);
    List<Backlog.Entry> entries =
        IntStream.range(0, 600).mapToObj(i -> entry(1 + random.nextInt(20), i)).toList();
    List<Object> expected =
        new ArrayList<>(
            entries.stream()
                .map(Backlog.Entry::row)
                .sorted(Comparator.comparing(Row::time))
                .map(Row::value)
                .toList());
    try (Connection db = Schema.write(folder.resolve("history.db"));
        HistoryFile file = HistoryFile.open(folder)) {
      var appender = new Appender(db);
      appender.append(entries.subList(0, 300), 0);
      appender.settle();
      appender.append(entries.subList(300, 600), 0);
      Trace beforeTheMove = file.trace("a");
      for (boolean moved : List.of(false, true)) {
        if (moved) {
          appender.settle();
        }
        for (boolean forward : List.of(true, false)) {
          for (int count : List.of(1, 3, 7, 600)) {
            Range range = Range.of(time(forward ? 0 : 30), time(forward ? 30 : 0), uint(count));
            assertThat(TestStore.all(beforeTheMove, new RawRead(range, false), 1 << 20))
                .extracting(Result::value)
                .isEqualTo(expected);
          }
          Collections.reverse(expected);
        }
      }
    }
  }
}
