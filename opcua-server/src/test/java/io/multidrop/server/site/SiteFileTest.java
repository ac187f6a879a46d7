package io.multidrop.server.site;

import static org.assertj.core.api.Assertions.assertThat;

import io.multidrop.drivers.description.Catalog;
import io.multidrop.drivers.line.LineSettings;
import io.multidrop.drivers.module.ModuleSettings;
import io.multidrop.drivers.module.WatchdogSettings;
import io.multidrop.drivers.protocol.Protocol;
import io.multidrop.drivers.protocol.Station;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SiteFileTest {
  static final String SITE =
      """
      data-dir = data
      opcua {
        bind = "0.0.0.0", port = 4840, hostnames = [cabinet7, "10.0.4.7"]
        allow-unencrypted = false
        anonymous-role = none
      }
      web { bind = "127.0.0.1", port = 8080 }
      buses.line1 {
        port = /dev/ttyUSB0
        baud = 9600, parity = none, stop-bits = 1, timeout = 200ms
        modules.tank {
          model = tM-AD4P2C2
          protocol = dcon
          address = 1, checksum = true
          watchdog { timeout = 2s, feed = server }
          settings { "AI2.Range" = "4..20 mA" }
          channels.AI2 {
            name = "Füllstand"
            scale { from = [4, 20], to = [0, 6], unit = m }
            alarm { high = 5.5, low = 0.5, deadband = 0.1 }
            history = 1s
          }
          channels.DI0 { invert = true, alarm { when = true }, total = true }
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void readsEveryPartOfASite() throws Exception {
    Site site = SiteFile.read(SITE, "site.conf", folder);

    assertThat(site.dataDir()).isEqualTo(folder.resolve("data"));
    assertThat(site.opcua().hostnames()).containsExactly("cabinet7", "10.0.4.7");
    assertThat(site.web()).isEqualTo(new Web("127.0.0.1", 8080, false));
    assertThat(site.warnings()).isEmpty();
    assertThat(site.lines().get(0).settings()).isEqualTo(LineSettings.of("/dev/ttyUSB0", 9600));
    SiteModule tank = site.modules().get(0);
    assertThat(tank.settings())
        .isEqualTo(
            new ModuleSettings(
                "tank",
                Catalog.builtIn().find("tM-AD4P2C2").orElseThrow(),
                new Station(Protocol.DCON, 1, true),
                new WatchdogSettings(Duration.ofSeconds(2), WatchdogSettings.Feed.SERVER),
                Map.of("AI2.Range", "4..20 mA"),
                false));
    assertThat(tank.channel("AI2"))
        .isEqualTo(
            new SiteChannel(
                "Füllstand",
                new Scale(4, 20, 0, 6, "m"),
                false,
                new Alarm(null, 0.5, 5.5, null, 0.1, Duration.ZERO, null, null),
                new Recording(Duration.ofSeconds(1), 0),
                false));
    assertThat(tank.channel("DI0"))
        .isEqualTo(
            new SiteChannel(
                null,
                null,
                true,
                new Alarm(null, null, null, null, 0, Duration.ZERO, true, null),
                null,
                true));
    assertThat(tank.channel("AI0")).isEqualTo(SiteChannel.DEFAULT);
  }
}
