package io.multidrop.server.web;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads that serve requests, each of which waits only so long for its client.
 *
 * <p>The JDK's server reads and writes on these threads, and its own time limits cannot tell a long
 * download from a stalled one. Interrupting a thread closes the socket that it is blocked on.
 */
final class Workers implements Executor, AutoCloseable {
  private static final class Worker extends Thread {
    private boolean waiting;
    private long since;

    Worker(Runnable task) {
      super(task, "web");
      setDaemon(true);
    }

    synchronized void setWaiting(boolean forClient) {
      waiting = forClient;
      since = System.nanoTime();
    }

    synchronized void dropAfter(Duration patience) {
      if (waiting && System.nanoTime() - since >= patience.toNanos()) {
        interrupt();
      }
    }
  }

  private final Set<Worker> busy = ConcurrentHashMap.newKeySet();
  private final ThreadPoolExecutor pool;
  private final Duration patience;

  Workers(int most, Duration patience) {
    this.patience = patience;
    pool =
        new ThreadPoolExecutor(
            0, most, 30, TimeUnit.SECONDS, new SynchronousQueue<>(), Worker::new);
  }

  /** Starts this thread's time anew: what follows depends on the client. */
  static void awaitClient() {
    ((Worker) Thread.currentThread()).setWaiting(true);
  }

  /** Stops this thread's time: an interrupt must not reach our own files. */
  static void work() {
    ((Worker) Thread.currentThread()).setWaiting(false);
  }

  @Override
  public void execute(Runnable exchange) {
    pool.execute(
        () -> {
          var worker = (Worker) Thread.currentThread();
          awaitClient();
          busy.add(worker);
          try {
            exchange.run();
          } finally {
            busy.remove(worker);
            work();
          }
        });
  }

  void dropStalled() {
    busy.forEach(worker -> worker.dropAfter(patience));
  }

  @Override
  public void close() {
    pool.shutdown();
    busy.forEach(worker -> worker.dropAfter(Duration.ZERO));
  }
}
