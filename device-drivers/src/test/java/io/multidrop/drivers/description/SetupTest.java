package io.multidrop.drivers.description;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.multidrop.drivers.protocol.Protocol;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetupTest {
  @TempDir Path folder;

  private Description read(String setup) throws Exception {
    Files.writeString(
        folder.resolve("meter.yaml"),
        """
        model: meter
        protocols: [modbus-rtu]
        points: { Volts: { type: uint16, modbus: { input-register: 0 } } }
        setup: %s
        """
            .formatted(
                setup.replace("CELL", "access: configure, modbus: { holding-register: 9 }")));
    return Catalog.with(List.of(folder)).find("meter").orElseThrow();
  }

  @Test
  void itsPointsAreNotAmongThoseThatClientsSee() throws Exception {
    Description meter = read("{ points: { Address: { type: uint16, CELL } } }");
    assertThat(meter.setup().point(Protocol.MODBUS_RTU, Setup.ADDRESS)).isPresent();
    assertThat(meter.profile(Protocol.MODBUS_RTU).allPoints())
        .extracting(Point::path)
        .containsExactly("Volts");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{ points: { Adress: { type: uint16, CELL } } } | Did you mean \"Address\"?",
        "{ points: { Baud: { type: uint16, CELL } } } | a choice of speeds",
        "{ points: { Format: { type: choice, choices: [7E1], CELL } } } | a choice of formats",
        "{ points: { Address: { type: uint16, modbus: { input-register: 1 } } } } | access:"
            + " configure",
        "{ init: Press the button } | needs a point",
        "{ inti: Press the button } | Did you mean \"init\"?"
      })
  void aMistakeIsReportedAtItsLine(String setup, String message) {
    assertThatThrownBy(() -> read(setup)).hasMessageContainingAll("meter.yaml:4: ", message);
  }
}
