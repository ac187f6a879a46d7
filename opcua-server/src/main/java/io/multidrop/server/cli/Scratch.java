package io.multidrop.server.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * A private temporary folder for the process. Libraries unpack native code there and load it, so no
 * one else may write to it.
 */
final class Scratch {
  private Scratch() {}

  /** Makes the folder, has the libraries use it, and deletes it at exit. */
  static void create() throws IOException {
    // The JVM itself ignores TMPDIR.
    String base =
        Objects.requireNonNullElse(System.getenv("TMPDIR"), System.getProperty("java.io.tmpdir"));
    Path folder;
    try {
      folder = Files.createTempDirectory(Path.of(base), "multidrop-");
    } catch (IOException | InvalidPathException e) {
      throw new IOException(
          "Cannot make a temporary folder in "
              + base
              + ". Point TMPDIR at a folder that this user may write to.",
          e);
    }
    for (String property :
        List.of("java.io.tmpdir", "jna.tmpdir", "org.sqlite.tmpdir", "io.netty.tmpdir")) {
      System.setProperty(property, folder.toString());
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(folder.toFile()), "scratch"));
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
