package io.multidrop.server.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class FileTroubleTest {
  @TempDir Path folder;

  private final AtomicReference<Connection> db = new AtomicReference<>();

  private Path file() {
    return folder.resolve("history.db");
  }

  /** SQLite fails at its page limit just as it does on a full disk. */
  private TestStore onASmallDisk(int backlogLimit) {
    Archive.Opener opener =
        file -> {
          db.set(Schema.write(file));
          Schema.number(db.get(), "PRAGMA max_page_count = 8");
          return db.get();
        };
    return new TestStore(folder, 0, TestStore.roomy(), opener, backlogLimit);
  }

  private static void count(TestStore test, Track track, int from, int to) {
    for (int second = from; second < to; second++) {
      test.sample(track, second, (double) second);
    }
    test.store.flush();
  }

  @Test
  void aFullDiskIsReportedAndWhatWaitedIsStoredOnceThereIsRoom() throws Exception {
    try (var test = onASmallDisk(200_000)) {
      Track track = test.analog();
      count(test, track, 0, 3);
      count(test, track, 3, 2000);
      assertThat(test.trouble.orElseThrow()).contains(file().toString(), "is full", "Free");
      assertThat(test.rows()).startsWith("0=0.0", "1=1.0", "2=2.0").hasSizeLessThan(2000);

      Schema.number(db.get(), "PRAGMA max_page_count = 100000");
      assertThat(test.rows()).hasSize(2000).noneMatch(row -> row.contains("Bad"));
      assertThat(test.trouble).isEmpty();
    }
  }

  @Test
  void whatDidNotFitInMemoryMeanwhileIsAGap() throws Exception {
    try (var test = onASmallDisk(1000)) {
      Track track = test.analog();
      count(test, track, 0, 1000);
      count(test, track, 1000, 3000);
      assertThat(test.store.backlog()).isEqualTo(1001);

      Schema.number(db.get(), "PRAGMA max_page_count = 100000");
      test.store.flush();
      count(test, track, 3000, 3001);
      List<String> rows = test.rows();
      int last = rows.size() - 3;
      assertThat(rows).endsWith(last + "=" + last + ".0", last + "=Bad_DataLost", "3000=3000.0");
    }
  }

  @Test
  void aDamagedFileIsKeptAndReportedUntilItIsMovedAway() throws Exception {
    String junk = "This is not a database. ".repeat(100);
    Files.writeString(file(), junk);
    try (var test = new TestStore(folder)) {
      count(test, test.analog(), 0, 1);
      assertThat(test.rows()).containsExactly("0=0.0");
      Path kept = folder.resolve("history-damaged-20260301T120000.000Z.db");
      assertThat(kept).hasContent(junk);
      assertThat(test.trouble.orElseThrow()).contains("damaged", kept.toString());

      Files.delete(kept);
      test.store.flush();
      assertThat(test.trouble).isEmpty();
    }
  }

  @Test
  void aDamagedPageFoundByAReadIsReportedAndRecordingGoesOn() throws Exception {
    try (var test = new TestStore(folder)) {
      count(test, test.analog(), 0, 5000);
    }
    try (var db = Schema.write(file())) {
      new Appender(db).settle();
      long page =
          Schema.number(
              db,
              "SELECT pageno FROM dbstat WHERE name = 'sample' AND pagetype = 'leaf' LIMIT 1 OFFSET"
                  + " 9");
      Schema.execute(db, "PRAGMA wal_checkpoint(TRUNCATE)");
      try (var damaged = new RandomAccessFile(file().toFile(), "rw")) {
        byte[] noise = new byte[4096];
        Arrays.fill(noise, (byte) 0xAB);
        damaged.seek((page - 1) * noise.length);
        damaged.write(noise);
      }
    }
    try (var test = new TestStore(folder, 6000)) {
      count(test, test.analog(), 6000, 6001);
      test.store.readFailed(catchThrowableOfType(HistoryException.class, test::rows));
      Range newest = new Range(TestStore.ticks(6000), 0, true, 1);
      assertThat(test.read(new RawRead(newest, false))).containsExactly("6000=6000.0");
      assertThat(test.trouble.orElseThrow()).contains(file() + " is damaged");
    }
  }

  @Test
  void aFileOfANewerFormatIsRefusedAndLeftAsItIs() throws Exception {
    try (var db = Schema.write(file())) {
      Schema.execute(db, "PRAGMA user_version = 2");
    }
    byte[] before = Files.readAllBytes(file());
    try (var test = new TestStore(folder)) {
      count(test, test.analog(), 0, 3);
      assertThat(test.trouble.orElseThrow()).contains("has format 2", "Upgrade");
    }
    assertThatThrownBy(() -> HistoryFile.open(folder)).hasMessageContaining("has format 2");
    assertThat(file()).hasBinaryContent(before);
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "an open file cannot be deleted there")
  void aFileDeletedUnderTheServerIsBegunAnewWithTheCurrentValue() throws Exception {
    try (var test = new TestStore(folder)) {
      Track track = test.analog();
      test.sample(track, 0, 1.0);
      test.store.flush();
      Files.delete(file());
      test.store.flush();
      test.sample(track, 1, 1.0);
      assertThat(test.rows()).containsExactly("1=1.0");
    }
  }

  @Test
  void aFolderThatCannotBeMadeIsReported() throws Exception {
    Path blocked = Files.writeString(folder.resolve("data"), "a file");
    try (var test = new TestStore(blocked)) {
      count(test, test.analog(), 0, 3);
      assertThat(test.trouble.orElseThrow()).contains("not being stored", blocked.toString());
    }
  }
}
