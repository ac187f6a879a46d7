package io.multidrop.drivers.description;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * An integer, a float or a flag, perhaps some bits of its field, perhaps scaled.
 *
 * @param lowWordFirst whether the field's 16-bit words stand least significant first
 */
record NumberConversion(
    ValueType type,
    Slot slot,
    Encoding encoding,
    boolean lowWordFirst,
    @Nullable Bits bits,
    BigDecimal scale,
    BigDecimal offset)
    implements Conversion {
  /** How a hexadecimal field's bits are read. */
  enum Encoding {
    UNSIGNED,
    SIGNED,
    FLOAT
  }

  @Override
  public Reading decode(String field, Context context) {
    if (!slot.fits(field)) {
      return Reading.Fault.MALFORMED;
    }
    BigDecimal raw = slot.number(ordered(field, lowWordFirst));
    if (bits != null) {
      raw = new BigDecimal(Long.toUnsignedString(bits.of(raw.longValue())));
    }
    if (encoding == Encoding.SIGNED && raw.toBigInteger().testBit(size() - 1)) {
      raw = raw.subtract(new BigDecimal(BigInteger.ONE.shiftLeft(size())));
    } else if (encoding == Encoding.FLOAT) {
      // Through its shortest text, so that 230.2f is not shown as 230.1999969482422.
      String text =
          size() == 32
              ? Float.toString(Float.intBitsToFloat(raw.intValue()))
              : Double.toString(Double.longBitsToDouble(raw.longValue()));
      if (!Double.isFinite(Double.parseDouble(text))) {
        return Reading.Fault.NOT_A_NUMBER;
      }
      raw = new BigDecimal(text);
    }
    if (type == ValueType.BOOLEAN) {
      return new Reading.Value(raw.signum() != 0);
    }
    BigDecimal value = raw.multiply(scale).add(offset);
    if (!type.isInteger()) {
      return Double.isFinite(value.doubleValue())
          ? new Reading.Value(value.doubleValue())
          : Reading.Fault.NOT_A_NUMBER;
    }
    return type.holdsWhole(value.toBigInteger())
        ? new Reading.Value(value.longValue())
        : Reading.Fault.MALFORMED;
  }

  @Override
  public Object encode(Object value, Context context) {
    if (value instanceof Boolean flag) {
      return flag ? 1L : 0L;
    }
    String text =
        value instanceof Long number && type == ValueType.UINT64
            ? Long.toUnsignedString(number)
            : value.toString();
    BigDecimal raw = new BigDecimal(text).subtract(offset).divide(scale, MathContext.DECIMAL128);
    if (slot.kind() == Slot.Kind.DECIMAL) {
      return slot.write(raw);
    }
    BigInteger whole = raw.setScale(0, RoundingMode.HALF_UP).toBigInteger();
    boolean fits =
        switch (encoding) {
          case UNSIGNED -> whole.signum() >= 0 && whole.bitLength() <= size();
          case SIGNED -> whole.bitLength() < size();
          case FLOAT -> Double.isFinite(size() == 32 ? raw.floatValue() : raw.doubleValue());
        };
    if (!fits) {
      throw new IllegalArgumentException(text + " does not fit the module's field");
    }
    if (bits != null) {
      return whole.longValue() & bits.mask();
    }
    if (encoding == Encoding.FLOAT) {
      whole =
          BigInteger.valueOf(
              size() == 32
                  ? Float.floatToIntBits(raw.floatValue())
                  : Double.doubleToLongBits(raw.doubleValue()));
    }
    return ordered(slot.write(whole), lowWordFirst);
  }

  private int size() {
    return bits != null ? bits.count() : 4 * slot.width();
  }

  /** Turns the order of a field's words round, when asked; doing so twice restores it. */
  static String ordered(String field, boolean reverse) {
    if (!reverse) {
      return field;
    }
    var words = new StringBuilder();
    for (int end = field.length(); end >= 4; end -= 4) {
      words.append(field, end - 4, end);
    }
    return words.toString();
  }
}
