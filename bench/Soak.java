import java.io.BufferedReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Runs a real server through faults, reloads and clients, and checks that it does not wear. */
final class Soak {
  private static final int SAMPLES = 20;
  private static final String LISTENING = "Listening on ";

  private interface Task {
    void run() throws Exception;
  }

  private final Path root = Path.of(System.getProperty("root"));
  private final Path folder =
      Files.createTempDirectory(root.resolve("opcua-server/target"), "soak");
  private final Path log = folder.resolve("server.log");
  private final SoakTally tally = new SoakTally();
  private final ScheduledExecutorService tasks = Executors.newScheduledThreadPool(6);
  private final int webPort = freePort();
  private final SoakPlant plant;
  private final Process server;
  private final SoakClients clients;
  private int edition;

  public static void main(String[] args) throws Exception {
    if (args.length > 2
        || (args.length > 0 && !(args[0].matches("\\d{1,5}") && Integer.parseInt(args[0]) >= 3))
        || (args.length > 1 && !args[1].matches("\\d{1,18}"))) {
      System.err.println(
          "Usage: bench/soak [MINUTES [SEED]], with 3 minutes or more. Default: 30.");
      System.exit(2);
    }
    int minutes = args.length > 0 ? Integer.parseInt(args[0]) : 30;
    long seed = args.length > 1 ? Long.parseLong(args[1]) : System.currentTimeMillis();
    List<String> failures;
    try {
      failures = new Soak(seed).run(minutes);
    } catch (Exception e) {
      failures = List.of(e.toString());
    }
    System.out.println(failures.isEmpty() ? "PASSED" : "FAILED: " + String.join("; ", failures));
    System.exit(failures.isEmpty() ? 0 : 1);
  }

  private Soak(long seed) throws Exception {
    System.out.printf("Seed %s. The site, its log and heap histograms are in %s%n", seed, folder);
    plant = new SoakPlant(folder, seed);
    Path site = writeSite(plant.siteFile(edition, webPort));
    server =
        new ProcessBuilder(root.resolve("multidrop").toString(), "serve", site.toString())
            .redirectError(log.toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(server::destroy));
    clients = new SoakClients(awaitUrl(), webPort, folder.resolve("data"), plant, tally, seed);
  }

  private String awaitUrl() throws IOException {
    BufferedReader out = server.inputReader();
    for (String line = out.readLine(); line != null; line = out.readLine()) {
      if (line.startsWith(LISTENING)) {
        return line.substring(LISTENING.length());
      }
    }
    throw new IOException("The server did not start:\n" + Files.readString(log));
  }

  private List<String> run(int minutes) throws Exception {
    every(1, "moving the inputs", plant::moveInputs);
    every(2, "a visit", clients::visit);
    every(2, "a write", clients::write);
    every(5, "the status page", clients::openPage);
    every(13, "a reload", this::reload);
    every(
        7,
        "an outage",
        () -> {
          if (plant.toggleOutage()) {
            tally.count(SoakTally.Kind.OUTAGES);
          }
        });

    System.out.println(
        "minute  heap MB  resident MB  threads  files  Good values  wrong  trips  load");
    var samples = new ArrayList<SoakUsage>();
    var failures = new ArrayList<String>();
    long start = System.nanoTime();
    long checked = 0;
    for (int i = 1; i <= SAMPLES; i++) {
      long due = start + TimeUnit.MINUTES.toNanos(minutes) / SAMPLES * i;
      if (server.waitFor(due - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        return List.of("the server exited with " + server.exitValue());
      }
      Path histogram = folder.resolve("heap-" + i + ".txt");
      SoakUsage usage = plant.pausing(() -> SoakUsage.of(server.pid(), histogram));
      samples.add(usage);
      long live = tally.get(SoakTally.Kind.LIVE_VALUES);
      if (live == checked) {
        failures.add("no Good value came before sample " + i);
      }
      checked = live;
      System.out.printf(
          "%6.1f  %7.1f  %11.1f  %7d  %5d  %11d  %5d  %5d  %4.1f%n",
          (System.nanoTime() - start) / 60e9,
          usage.heap(),
          usage.resident(),
          usage.threads(),
          usage.files(),
          live + tally.get(SoakTally.Kind.RECORDED_VALUES),
          tally.wrongValues.get(),
          plant.trips(),
          ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
    }
    tasks.shutdown();
    tasks.awaitTermination(1, TimeUnit.MINUTES);
    System.out.println();
    failures.addAll(SoakUsage.growth(samples));
    judge(failures, (System.nanoTime() - start) / 1e6);
    return failures;
  }

  private void judge(List<String> failures, double millis) throws Exception {
    // Before the server stops, after which the watchdogs are meant to trip.
    expect(failures, "watchdog trips", plant.trips(), false);
    if (!plant.watchdogsArmed()) {
      failures.add("a watchdog is not armed");
    }
    System.out.printf(
        "%-20s %.1f%% of a core%n",
        "server's load", 100 * server.info().totalCpuDuration().orElseThrow().toMillis() / millis);
    server.destroy();
    if (!server.waitFor(1, TimeUnit.MINUTES) || server.exitValue() != 0) {
      server.destroyForcibly();
      failures.add("the server did not stop in good order");
    }
    plant.close();

    List<String> lines = Files.readAllLines(log);
    lines.stream()
        .filter(line -> line.contains(" Reloaded "))
        .forEach(line -> tally.count(SoakTally.Kind.RELOADS));
    expect(failures, "wrong Good values", tally.wrongValues.get(), false);
    expect(failures, "failed requests", tally.failedTasks.get(), false);
    expect(
        failures,
        "stack traces",
        lines.stream()
            .filter(line -> line.matches("(Exception in .*|[\\w.$]+(Exception|Error)\\b.*)"))
            .count(),
        false);
    expect(failures, "faults on the wire", plant.faults(), true);
    for (SoakTally.Kind kind : SoakTally.Kind.values()) {
      expect(failures, kind.toString(), tally.get(kind), true);
    }
  }

  private static void expect(List<String> failures, String name, long count, boolean some) {
    System.out.printf("%-20s %s%n", name, count);
    if (count > 0 != some) {
      failures.add(count + " " + name);
    }
  }

  /** By SIGHUP and by method in turn, and now and then of a file with a mistake. */
  private void reload() throws Exception {
    edition++;
    writeSite(plant.siteFile(edition, webPort) + (edition % 5 == 0 ? "mistake = true\n" : ""));
    if (edition / 2 % 2 == 0) {
      new ProcessBuilder("sh", "-c", "kill -HUP " + server.pid()).start().waitFor();
    } else {
      clients.reload();
    }
  }

  private Path writeSite(String text) throws IOException {
    Path draft = Files.writeString(folder.resolve("site.draft"), text);
    return Files.move(draft, folder.resolve("site.conf"), StandardCopyOption.ATOMIC_MOVE);
  }

  private void every(int seconds, String name, Task task) {
    tasks.scheduleWithFixedDelay(
        () -> {
          try {
            task.run();
          } catch (Exception e) {
            tally.failed(name, e);
          }
        },
        seconds,
        seconds,
        TimeUnit.SECONDS);
  }

  private static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
