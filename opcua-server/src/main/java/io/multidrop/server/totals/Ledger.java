package io.multidrop.server.totals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Every total, and the thread that saves them. A total is shown only once it is on the disk, so
 * that no client sees it go back after a power cut.
 */
final class Ledger implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Ledger.class);

  /** Limits the wear on a flash disk, however fast a client reads a running counter. */
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final TotalsFile file;
  private final Map<String, Tally> tallies;
  private final Consumer<Optional<String>> onTrouble;
  private final ScheduledThreadPoolExecutor saver =
      new ScheduledThreadPoolExecutor(
          1,
          task -> {
            Thread thread = new Thread(task, "totals");
            thread.setDaemon(true);
            return thread;
          });
  private List<Runnable> waiting = new ArrayList<>();
  private boolean unsaved;
  private boolean scheduled;
  private long nextSave = System.nanoTime();

  /** Reads the file; {@code onTrouble} is told after each save whether it failed. */
  Ledger(TotalsFile file, Consumer<Optional<String>> onTrouble) throws IOException {
    this.file = file;
    this.onTrouble = onTrouble;
    tallies = new TreeMap<>(file.read());
  }

  synchronized @Nullable Tally get(String id) {
    return tallies.get(id);
  }

  /** A tally that differs only in its time is not worth a write. */
  synchronized void put(String id, Tally tally) {
    Tally old = tallies.put(id, tally);
    if (old == null
        || !tally.equals(
            new Tally(old.total(), old.count(), tally.time(), old.doubted(), old.counter()))) {
      unsaved = true;
      schedule();
    }
  }

  /** Has the chosen totals go on from whatever count they find next. */
  synchronized void forgetCounts(Predicate<String> chosen) {
    Map.copyOf(tallies)
        .forEach((id, tally) -> put(id, chosen.test(id) ? tally.from(Tally.UNKNOWN) : tally));
  }

  /** Runs a task once all that was put is saved, or could not be. Tasks run in order. */
  synchronized void afterSaving(Runnable task) {
    if (saver.isShutdown()) {
      task.run();
    } else {
      waiting.add(task);
      schedule();
    }
  }

  private void schedule() {
    if (!scheduled && !saver.isShutdown()) {
      scheduled = true;
      long delay = unsaved ? nextSave - System.nanoTime() : 0;
      var unused = saver.schedule(this::save, delay, TimeUnit.NANOSECONDS);
    }
  }

  private void save() {
    List<Runnable> ready;
    Map<String, Tally> changed;
    synchronized (this) {
      ready = waiting;
      waiting = new ArrayList<>();
      changed = unsaved ? new TreeMap<>(tallies) : null;
      nextSave = unsaved ? System.nanoTime() + PAUSE_NANOS : nextSave;
      unsaved = false;
      scheduled = false;
    }
    if (changed != null) {
      write(changed);
    }
    for (Runnable task : ready) {
      try {
        task.run();
      } catch (RuntimeException e) {
        LOG.error("A listener to a total failed", e);
      }
    }
  }

  private void write(Map<String, Tally> changed) {
    try {
      file.write(changed);
      onTrouble.accept(Optional.empty());
    } catch (IOException e) {
      onTrouble.accept(
          Optional.of(
              ("Totals are counted but not saved, so a restart would lose pulses: %s cannot be"
                      + " written (%s). Check the disk's free space and the folder's permissions.")
                  .formatted(file.path(), e.getMessage())));
      synchronized (this) {
        unsaved = true;
        schedule();
      }
    }
  }

  /** Saves what is unsaved. A second call does nothing. */
  @Override
  public void close() {
    synchronized (this) {
      if (!saver.isShutdown()) {
        saver.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        saver.execute(this::save);
        saver.shutdown();
      }
    }
    try {
      if (!saver.awaitTermination(10, TimeUnit.SECONDS)) {
        LOG.warn("{} was not saved in time", file.path());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
