package io.multidrop.server.cli;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets SIGHUP back. Loading jSerialComm makes the process ignore it, as {@code nohup} does, and the
 * JVM will not handle a signal that is ignored.
 */
final class Hangup {
  private static final Logger LOG = LoggerFactory.getLogger(Hangup.class);
  private static final int SIGHUP = 1;

  private Hangup() {}

  static void handle(Runnable action) {
    if (Platform.isWindows()) {
      return;
    }
    try {
      // Now, so that a serial line which a later reload adds cannot take the signal again.
      Class.forName("com.fazecast.jSerialComm.SerialPort");
      NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
          .getFunction("signal")
          .invokePointer(new Object[] {SIGHUP, Pointer.NULL});
    } catch (ClassNotFoundException | LinkageError e) {
      LOG.warn(
          "SIGHUP may be ignored ({}). To reload, call the method Server.Reload.", e.getMessage());
    }
    Lifetime.onSignal("HUP", action);
  }
}
