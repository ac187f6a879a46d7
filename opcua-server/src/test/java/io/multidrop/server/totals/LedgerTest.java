package io.multidrop.server.totals;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LedgerTest {
  /** As the first release wrote it. */
  private static final String VERSION_1 =
      """
      {
          "totals" : [
              {
                  "count" : 17,
                  "counter" : "tM-P8 at 1",
                  "doubted" : false,
                  "id" : "tank.DI0",
                  "time" : "2026-03-01T12:00:00Z",
                  "total" : 9007199254740993
              }
          ],
          "version" : 1
      }
      """;

  private static final Tally TALLY =
      new Tally(
          9_007_199_254_740_993L, 17, Instant.parse("2026-03-01T12:00:00Z"), false, "tM-P8 at 1");

  private TotalsFile file;
  private volatile Optional<String> trouble = Optional.empty();

  @BeforeEach
  void chooseAFile(@TempDir Path folder) {
    file = new TotalsFile(folder.resolve("totals.json"));
  }

  private Ledger open() throws IOException {
    return new Ledger(file, message -> trouble = message);
  }

  @Test
  void version1IsReadHoweverAnEditorSavedIt() throws IOException {
    for (byte[] saved :
        List.of(
            VERSION_1.getBytes(UTF_8),
            ("\uFEFF" + VERSION_1.replace("\n", "\r\n")).getBytes(UTF_8),
            VERSION_1.getBytes(UTF_16))) {
      Files.write(file.path(), saved);
      assertThat(file.read()).isEqualTo(Map.of("tank.DI0", TALLY));
    }
  }

  @Test
  void aTotalIsOnTheDiskBeforeItIsShown() throws Exception {
    try (Ledger ledger = open()) {
      var seen = new CompletableFuture<Boolean>();
      ledger.put("tank.DI0", TALLY);
      ledger.afterSaving(() -> seen.complete(Files.exists(file.path())));
      assertThat(seen.get()).isTrue();
      assertThat(file.path()).hasContent(VERSION_1);
      ledger.put("tank.DI0", TALLY.from(0));
    }
    assertThat(file.read()).containsValue(TALLY.from(0));
  }

  @Test
  void aDiskThatFailsIsReportedAndHoldsNothingUp() throws Exception {
    Path inTheWay = Files.createDirectory(file.path().resolveSibling("totals.json.new"));
    try (Ledger ledger = open()) {
      var shown = new CompletableFuture<Optional<String>>();
      ledger.put("tank.DI0", TALLY);
      ledger.afterSaving(() -> shown.complete(trouble));
      assertThat(shown.get().orElseThrow()).contains("not saved", file.path().toString());

      Files.delete(inTheWay);
      await().atMost(Duration.ofSeconds(60)).until(() -> trouble.isEmpty());
      assertThat(file.read()).containsValue(TALLY);
    }
  }

  @Test
  void aNewerOrDamagedFileIsRefused() throws IOException {
    Files.writeString(file.path(), VERSION_1.replace("\"version\" : 1", "\"version\" : 2"));
    assertThatIOException().isThrownBy(this::open).withMessageContaining("has format 2");
    for (String damaged :
        List.of("", VERSION_1.substring(0, 90), VERSION_1.replace(": 900", ": -900"))) {
      Files.writeString(file.path(), damaged);
      assertThatIOException()
          .isThrownBy(this::open)
          .withMessageContaining("totals.json is damaged");
    }
  }
}
