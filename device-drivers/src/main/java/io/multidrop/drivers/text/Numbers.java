package io.multidrop.drivers.text;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Pattern;

/** Numbers as people write them, the same in every locale. */
public final class Numbers {
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d{1,30}(\\.\\d{0,30})?|\\.\\d{1,30})([eE][+-]?\\d{1,2})?");

  /** On either side of the point. */
  private static final int MOST_DIGITS = 30;

  private Numbers() {}

  /**
   * Reads a decimal number, or a hexadecimal one after {@code 0x}. Leading zeros mean nothing.
   *
   * @throws IllegalArgumentException with a sentence that says what to write
   */
  public static BigDecimal parse(String typed) {
    String text = typed.strip().replace('\u2212', '-');
    if (DECIMAL.matcher(text).matches()) {
      return new BigDecimal(text);
    }
    if (text.matches("0[xX]\\p{XDigit}{1,16}")) {
      return new BigDecimal(new BigInteger(text.substring(2), 16));
    }
    String problem = Names.quote(typed) + " is not a number. ";
    if (text.matches("\\p{XDigit}{1,8}")) {
      throw new IllegalArgumentException(
          problem
              + "For hexadecimal write 0x"
              + text
              + ", or write "
              + Long.parseLong(text, 16)
              + ".");
    }
    if (text.matches("[+-]?\\d{1,30},\\d{1,30}")) {
      throw new IllegalArgumentException(
          problem
              + "Write a decimal point, as in "
              + text.replace(',', '.')
              + ", and no thousands separator.");
    }
    throw new IllegalArgumentException(problem + "Write one such as 12, 0.5 or 0x1F.");
  }

  /** The shortest text that reads back as {@code value}. */
  public static String show(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal number = BigDecimal.valueOf(value).stripTrailingZeros();
    boolean plain =
        number.scale() <= MOST_DIGITS && number.precision() - number.scale() <= MOST_DIGITS;
    return plain ? number.toPlainString() : number.toString();
  }
}
