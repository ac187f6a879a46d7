package io.multidrop.drivers.description;

/**
 * How a module says what it is. The read is safe to send to any model.
 *
 * @param name a text point
 * @param expected this model's name, in which a final {@code *} stands for any rest; empty when it
 *     is not published
 * @param shared whether models share names, so that only a name known to be another's is a mismatch
 */
public record Identity(Point name, String expected, boolean shared) {
  public boolean matches(String answer) {
    return expected.endsWith("*")
        ? answer.regionMatches(true, 0, expected, 0, expected.length() - 1)
        : answer.equalsIgnoreCase(expected);
  }
}
