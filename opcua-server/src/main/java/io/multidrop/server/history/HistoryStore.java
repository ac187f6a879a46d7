package io.multidrop.server.history;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.jspecify.annotations.Nullable;

/**
 * Takes rows from any thread without waiting, and commits them on a thread of its own. That thread,
 * and SQLite with it, starts only when there is something to record.
 */
final class HistoryStore implements AutoCloseable {
  /** Well under the second that a killed server may lose. */
  private static final long COMMIT_MILLIS = 400;

  /** Keeps a client that reads in a loop from causing a commit for each read. */
  private static final long PAUSE_MILLIS = 10;

  private static final long RETRY_MILLIS = 2000;
  private static final long LONGEST_WAIT_SECONDS = 10;

  /** What a test replaces. */
  record Parts(Clock clock, LongSupplier nanoTime, Archive.Opener opener, int backlogLimit) {
    static final Parts REAL =
        new Parts(Clock.systemUTC(), System::nanoTime, Schema::write, 200_000);
  }

  private final Path dataDir;
  private final Clock clock;
  private final Backlog backlog;
  private final Archive archive;
  private final Consumer<Optional<String>> onTrouble;
  private final Set<Track> tracks = ConcurrentHashMap.newKeySet();
  private final Thread writer = new Thread(this::run, "history");
  private final AtomicBoolean started = new AtomicBoolean();
  private final Semaphore wake = new Semaphore(0);
  private volatile CompletableFuture<Boolean> nextCommit = new CompletableFuture<>();
  private final Retention retention;
  private volatile @Nullable String damageFoundByReader;
  private volatile boolean allowed;
  private volatile boolean closing;
  private Optional<String> reported = Optional.of("nothing was reported yet");

  /**
   * Makes a store, and touches no file yet.
   *
   * @param onTrouble told what is wrong, or that nothing is, after the first commit and at each
   *     change
   */
  HistoryStore(
      Path dataDir, Retention retention, Parts parts, Consumer<Optional<String>> onTrouble) {
    this.dataDir = dataDir;
    this.retention = retention;
    this.onTrouble = onTrouble;
    clock = parts.clock();
    backlog = new Backlog(parts.backlogLimit());
    archive = new Archive(dataDir, parts.opener(), clock, parts.nanoTime(), this::removedBefore);
    writer.setDaemon(true);
  }

  /** Starts recording a variable, until {@link #stop}. */
  Track track(String id, OpcUaDataType type, Duration interval, double deadband) {
    var track = new Track(id, type, interval, deadband, backlog);
    tracks.add(track);
    startWriter();
    return track;
  }

  void stop(Track track) {
    track.close(clock.instant());
    tracks.remove(track);
  }

  void addEvent(String series, Instant time, byte[] event) {
    var row = new Row(Ticks.of(time), 0, 0, event, 0);
    backlog.offer(new Backlog.Entry(series, OpcUaDataType.ByteString, row, null));
    startWriter();
  }

  int backlog() {
    return backlog.size();
  }

  /**
   * Waits until all that was recorded so far is in the file, or could not be put there. Without
   * this, a historian that reads "up to now" again and again would miss the rows in between.
   */
  void flush() {
    if (started.get() && !closing) {
      CompletableFuture<Boolean> commit = nextCommit;
      wake.release();
      commit.copy().completeOnTimeout(false, LONGEST_WAIT_SECONDS, TimeUnit.SECONDS).join();
    }
  }

  HistoryFile read() {
    return HistoryFile.open(dataDir);
  }

  /** Reports damage, but leaves the file in use: its other pages can still be read. */
  void readFailed(HistoryException failure) {
    if (failure.isDamage()) {
      damageFoundByReader = failure.getMessage();
      startWriter();
    }
  }

  /** Allows writing. A server that could not start must leave the file to the one that did. */
  void start() {
    allowed = true;
    if (!tracks.isEmpty() || backlog.size() > 0) {
      startWriter();
    }
  }

  private void startWriter() {
    if (allowed && started.compareAndSet(false, true)) {
      writer.start();
    }
  }

  private void removedBefore(long time) {
    if (time == Long.MAX_VALUE) {
      damageFoundByReader = null;
    }
    tracks.forEach(track -> track.removedBefore(time));
  }

  private void run() {
    try {
      boolean last;
      do {
        last = closing;
        wake.drainPermits();
        CompletableFuture<Boolean> commit = nextCommit;
        nextCommit = new CompletableFuture<>();
        long began = System.nanoTime();
        long period = commit();
        commit.complete(true);
        if (!last) {
          Thread.sleep(PAUSE_MILLIS);
          long spent = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
          var unused = wake.tryAcquire(period - spent, TimeUnit.MILLISECONDS);
        }
      } while (!last);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      archive.close();
      nextCommit.complete(false);
    }
  }

  /** Returns how many milliseconds after this commit the next is due. */
  private long commit() {
    try {
      boolean more = archive.write(backlog, !tracks.isEmpty(), retention);
      report(
          archive
              .damagedFile()
              .map(
                  file ->
                      "The history file was damaged, and a new one was begun. The old one is kept"
                          + " as "
                          + file
                          + ": salvage it with sqlite3's .recover, then move it away.")
              .or(() -> Optional.ofNullable(damageFoundByReader)));
      return more ? 0 : COMMIT_MILLIS;
    } catch (HistoryException e) {
      report(Optional.of("History is not being stored. " + e.getMessage()));
      return RETRY_MILLIS;
    }
  }

  private void report(Optional<String> trouble) {
    if (!trouble.equals(reported)) {
      reported = trouble;
      onTrouble.accept(trouble);
    }
  }

  /** Marks a gap in every series, commits and closes the file. A second call does nothing. */
  @Override
  public void close() {
    tracks.forEach(this::stop);
    closing = true;
    wake.release();
    try {
      if (started.getAndSet(true)) {
        writer.join(TimeUnit.SECONDS.toMillis(LONGEST_WAIT_SECONDS));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
