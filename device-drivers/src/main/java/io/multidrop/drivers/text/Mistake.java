package io.multidrop.drivers.text;

/**
 * One thing wrong in a file.
 *
 * @param line counted from 1, or 0 for the file as a whole
 * @param message what is wrong and what to do
 */
public record Mistake(String file, int line, String message) {
  public Mistake {
    // Whatever a file holds, one mistake is one line.
    message = message.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?");
  }

  @Override
  public String toString() {
    return file + (line > 0 ? ":" + line : "") + ": " + message;
  }
}
