package io.multidrop.drivers.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads text in UTF-8, UTF-16 or Windows-1252, with any line ends. */
public final class TextFile {
  private TextFile() {}

  /**
   * Returns the file's text with LF line ends, or refuses a file of more than {@code limit} bytes.
   */
  public static String read(Path file, int limit) throws BadFileException {
    String name = file.toString();
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new BadFileException(name, 0, "this is not a file. Give the path of a text file.");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(limit + 1);
      if (bytes.length > limit) {
        throw new BadFileException(
            name,
            0,
            "the file is larger than the limit of "
                + limit / 1024
                + " KiB. Check that it is the right file.");
      }
      return decode(bytes);
    } catch (NoSuchFileException e) {
      throw new BadFileException(name, 0, "there is no such file. Check the path.");
    } catch (AccessDeniedException e) {
      throw new BadFileException(
          name, 0, "this user may not read the file. Check its permissions.");
    } catch (IOException e) {
      throw new BadFileException(name, 0, "the file cannot be read: " + e.getMessage());
    }
  }

  public static String decode(byte[] bytes) {
    String text = new String(bytes, charsetOf(bytes));
    // Files that were joined together have a byte-order mark in the middle too.
    return text.replace("\uFEFF", "").replaceAll("\r+\n|\r", "\n");
  }

  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length >= 2) {
      int first = bytes[0] & 0xFF;
      int second = bytes[1] & 0xFF;
      if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
        return StandardCharsets.UTF_16LE;
      }
      if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
        return StandardCharsets.UTF_16BE;
      }
    }
    try {
      StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
      return StandardCharsets.UTF_8;
    } catch (CharacterCodingException e) {
      return Charset.forName("windows-1252");
    }
  }
}
