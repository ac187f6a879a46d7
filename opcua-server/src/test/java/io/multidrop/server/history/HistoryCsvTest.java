package io.multidrop.server.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryCsvTest {
  @Test
  void variablesAreMergedByTimeWhileTheStoreIsOpen(@TempDir Path folder) throws Exception {
    try (var test = new TestStore(folder)) {
      Track level = test.analog();
      Track door =
          test.store.track("tank.DI0.Value", OpcUaDataType.Boolean, Duration.ofSeconds(1), 0);
      test.sample(level, 0, 9.0);
      test.sample(level, 1, -0.00001);
      test.sample(door, 1.5, true);
      test.fail(level, 2, StatusCodes.Bad_SensorFailure | 0x600);
      test.sample(level, 3, 100.0);
      test.sample(level, 4, 9.0);
      test.store.flush();

      var out = new StringWriter();
      try (HistoryFile file = HistoryFile.open(folder)) {
        assertThat(file.ids()).containsExactly("tank.AI0.Value", "tank.DI0.Value");
        assertThat(file.before(TestStore.ID, TestStore.at(1)).orElseThrow().value()).isEqualTo(9.0);
        var variables =
            List.of(
                new HistoryCsv.Variable("tank.AI0.Value", "Level, north", "m"),
                new HistoryCsv.Variable("tank.DI0.Value", "=door", ""));
        assertThat(HistoryCsv.write(file, variables, TestStore.at(1), TestStore.at(4), out))
            .isEqualTo(4);
      }
      assertThat(out.toString())
          .isEqualTo(
              """
              time,node,name,value,unit,status\r
              2026-03-01T12:00:01.000Z,tank.AI0.Value,"Level, north",-0.00001,m,Good\r
              2026-03-01T12:00:01.500Z,tank.DI0.Value,'=door,true,,Good\r
              2026-03-01T12:00:02.000Z,tank.AI0.Value,"Level, north",,m,Bad_SensorFailure\r
              2026-03-01T12:00:03.000Z,tank.AI0.Value,"Level, north",100,m,Good\r
              """);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Tank level  | Tank level
          2nd floor   | 2nd floor
          %           | %
          =1+1        | '=1+1
          ` =1+1`     | ' =1+1
          +24 V       | '+24 V
          -K1         | '-K1
          @SUM(A1)    | '@SUM(A1)
          007         | '007
          1-2         | '1-2
          1E5         | '1E5
          TRUE        | 'TRUE
          3" pipe     | "3"" pipe"
          a;=1+1      | "a;'=1+1"
          """)
  void aNameStaysTextInASpreadsheet(String name, String cell) {
    assertThat(HistoryCsv.text(name)).isEqualTo(cell);
  }
}
