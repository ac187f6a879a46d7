package io.multidrop.drivers.line;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.File;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A serial port, through jSerialComm. */
final class SerialLine implements Line {
  /** The library rounds read time-outs to this, so shorter waits have to poll. */
  private static final int SLICE_MILLIS = 100;

  private static final long POLL_NANOS = 250_000;
  private static final boolean WINDOWS = File.separatorChar == '\\';

  private static final Set<SerialLine> OPEN = ConcurrentHashMap.newKeySet();
  private static final AtomicBoolean HOOKED = new AtomicBoolean();
  private static final long EXIT_GRACE_NANOS = 2_000_000_000;

  private final LineSettings settings;
  private @Nullable SerialPort port;

  SerialLine(LineSettings settings) {
    this.settings = settings;
  }

  @Override
  public void open() throws LineException {
    close();
    // The library would otherwise try a missing path's last name under /dev: another device.
    if (!WINDOWS && settings.port().contains("/") && !new File(settings.port()).exists()) {
      throw missing();
    }
    SerialPort opening;
    try {
      // A link is resolved here, so this is done again at each reconnect.
      opening = SerialPort.getCommPort(settings.port());
    } catch (SerialPortInvalidPortException e) {
      throw missing();
    } catch (LinkageError e) {
      throw noLibrary();
    }
    int stopBits = settings.stopBits() == 2 ? SerialPort.TWO_STOP_BITS : SerialPort.ONE_STOP_BIT;
    int parity =
        switch (settings.parity()) {
          case NONE -> SerialPort.NO_PARITY;
          case EVEN -> SerialPort.EVEN_PARITY;
          case ODD -> SerialPort.ODD_PARITY;
        };
    opening.setComPortParameters(settings.baud(), 8, stopBits, parity, settings.rs485Mode());
    if (!settings.rs485Mode()) {
      // Opening would turn off a mode that the board's device tree turned on.
      opening.disableRs485ModeControl();
    }
    opening.setComPortTimeouts(SerialPort.TIMEOUT_READ_SEMI_BLOCKING, SLICE_MILLIS, 0);
    if (!opening.openPort()) {
      throw refused(opening.getLastErrorCode());
    }
    port = opening;
    OPEN.add(this);
    if (HOOKED.compareAndSet(false, true)) {
      SerialPort.addShutdownHook(new Thread(SerialLine::awaitOwners, "serial-exit"));
    }
  }

  /** The library closes its ports at exit, which would cut off a procedure's last step. */
  private static void awaitOwners() {
    long start = System.nanoTime();
    while (!OPEN.isEmpty() && System.nanoTime() - start < EXIT_GRACE_NANOS) {
      LockSupport.parkNanos(10_000_000);
    }
  }

  @Override
  public void write(byte[] bytes) throws LineException {
    // When the other end is gone a write returns 0 and the port still claims to be open.
    if (opened().writeBytes(bytes, bytes.length) != bytes.length) {
      throw gone();
    }
  }

  @Override
  public int read(byte[] into, int offset, long nanos) throws LineException {
    SerialPort open = opened();
    long deadline = System.nanoTime() + nanos;
    for (long left = nanos; ; left = deadline - System.nanoTime()) {
      boolean blocking = left >= SLICE_MILLIS * 1_000_000L;
      int count = blocking ? 1 : open.bytesAvailable();
      if (count > 0) {
        count = open.readBytes(into, into.length - offset, offset);
      }
      if (count < 0) {
        throw gone();
      }
      if (count > 0 || left <= 0) {
        return count;
      }
      LockSupport.parkNanos(Math.min(left, POLL_NANOS));
    }
  }

  private SerialPort opened() throws LineException {
    if (port == null) {
      throw gone();
    }
    return port;
  }

  static LineException noLibrary() {
    return new LineException(
        "the serial library cannot be loaded from "
            + System.getProperty("java.io.tmpdir")
            + ". Point TMPDIR at a folder that allows programs to run.");
  }

  private LineException missing() {
    return new LineException(
        "there is no port "
            + settings.port()
            + ". Plug the adapter in, or run `multidrop scan` to list the ports.");
  }

  private LineException gone() {
    return new LineException(
        "the port " + settings.port() + " is gone. Check the adapter and its cable.");
  }

  private LineException refused(int error) {
    String name = settings.port();
    if (WINDOWS ? error == 5 || error == 32 : error == 11 || error == 16 || error == 35) {
      return new LineException(Ports.held(name));
    }
    if (!WINDOWS && (error == 13 || error == 1)) {
      return new LineException(Ports.denied(name));
    }
    if (error == 2) {
      return missing();
    }
    return new LineException(
        "the port "
            + name
            + " cannot be opened (system error "
            + error
            + "). Check that it is a serial port and supports this speed, parity and RS-485 mode.");
  }

  @Override
  public void close() {
    if (port != null) {
      port.closePort();
      port = null;
      OPEN.remove(this);
    }
  }
}
