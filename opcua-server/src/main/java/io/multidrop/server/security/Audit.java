package io.multidrop.server.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.core.ContextBase;
import ch.qos.logback.core.encoder.EchoEncoder;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.SizeAndTimeBasedRollingPolicy;
import ch.qos.logback.core.status.Status;
import ch.qos.logback.core.status.StatusListener;
import ch.qos.logback.core.util.FileSize;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The audit log: {@code audit/audit.log} in the data folder, and whoever else listens. */
final class Audit implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Audit.class);
  private static final int DAYS_KEPT = 400;

  // A Logback of its own, so that no logging configuration can switch the audit log off.
  private final ContextBase context = new ContextBase();
  private final RollingFileAppender<String> file = new RollingFileAppender<>();
  private final List<Consumer<AuditEntry>> listeners = new CopyOnWriteArrayList<>();
  private final Notices notices = new Notices(Duration.ofMinutes(10));
  private final Path folder;
  private final FileSize fileSize;

  Audit(Path dataDir, long bytesPerFile) {
    folder = dataDir.resolve("audit").toAbsolutePath();
    fileSize = new FileSize(bytesPerFile);
  }

  void open() throws IOException {
    PrivateFiles.createFolder(folder);
    Path log = folder.resolve("audit.log");
    try {
      endTornLine(log);
    } catch (IOException e) {
      throw PrivateFiles.failure("write", log, e);
    }
    StatusListener troubles =
        status -> {
          if (status.getLevel() == Status.ERROR) {
            notices.warn("Cannot write " + log + ", so entries are lost. Check the disk.");
          }
        };
    context.getStatusManager().add(troubles);
    var policy = new SizeAndTimeBasedRollingPolicy<String>();
    policy.setContext(context);
    policy.setParent(file);
    String literal = folder.toString().replace('\\', '/').replace("%", "\\%").replace("(", "\\(");
    policy.setFileNamePattern(literal + "/audit-%d{yyyy-MM-dd,UTC}.%i.log.gz");
    policy.setMaxFileSize(fileSize);
    policy.setMaxHistory(DAYS_KEPT);
    policy.setTotalSizeCap(FileSize.valueOf("500MB"));
    file.setContext(context);
    file.setName("audit");
    file.setFile(log.toString());
    file.setEncoder(
        new EchoEncoder<>() {
          @Override
          public byte[] encode(String line) {
            return (line + "\n").getBytes(UTF_8);
          }
        });
    file.setRollingPolicy(policy);
    policy.start();
    file.start();
  }

  void listen(Consumer<AuditEntry> listener) {
    listeners.add(listener);
  }

  void record(AuditEntry entry) {
    String line = AuditLine.of(entry);
    synchronized (file) {
      file.doAppend(line);
    }
    for (Consumer<AuditEntry> listener : listeners) {
      try {
        listener.accept(entry);
      } catch (RuntimeException e) {
        LOG.error("An audit listener failed", e);
      }
    }
  }

  @Override
  public void close() {
    synchronized (file) {
      file.stop();
    }
    context.stop();
  }

  /** After a power cut, the next entry must not join half of the last one. */
  private static void endTornLine(Path log) throws IOException {
    try (var out = new RandomAccessFile(log.toFile(), "rw")) {
      if (out.length() > 0) {
        out.seek(out.length() - 1);
        if (out.read() != '\n') {
          out.write('\n');
        }
      }
    }
    PrivateFiles.restrict(log);
  }
}
