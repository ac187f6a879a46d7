package io.multidrop.server.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * A private temporary folder for the process. Libraries unpack native code there and load it, so no
 * one else may write to it.
 */
final class Scratch {
  private Scratch() {}

  /** Makes the folder, has the libraries use it, and deletes it at exit. */
  static void create() throws IOException {
    // The JVM itself ignores TMPDIR.
    String chosen = System.getenv("TMPDIR");
    String base =
        chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen;
    Path folder;
    try {
      folder = Files.createTempDirectory(Path.of(base), "multidrop-").toAbsolutePath();
    } catch (IOException | InvalidPathException e) {
      throw new IOException(
          "Cannot make a temporary folder in "
              + base
              + ". Point TMPDIR at a folder that this user may write to.",
          e);
    }
    // jSerialComm also deletes, writes and loads files under the user's home.
    for (String property :
        List.of(
            "java.io.tmpdir", "jna.tmpdir", "org.sqlite.tmpdir", "io.netty.tmpdir", "user.home")) {
      System.setProperty(property, folder.toString());
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(folder.toFile()), "scratch"));
  }

  /** Systems sweep old folders out of /tmp, and a reload may need this one after months. */
  static void keep() {
    boolean unused =
        new File(System.getProperty("java.io.tmpdir")).setLastModified(System.currentTimeMillis());
  }

  private static void delete(File file) {
    File[] inside = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    if (inside != null) {
      Arrays.stream(inside).forEach(Scratch::delete);
    }
    // Windows keeps a loaded library, and with it the folder.
    boolean unused = file.delete();
  }
}
