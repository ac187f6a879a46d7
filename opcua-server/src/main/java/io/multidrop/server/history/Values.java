package io.multidrop.server.history;

import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned;
import org.jspecify.annotations.Nullable;

/** Between a variable's own type and the two kinds of number that SQLite has. */
final class Values {
  private Values() {}

  static Number stored(Object value) {
    if (value instanceof Boolean on) {
      return on ? 1L : 0L;
    }
    Number number = (Number) value;
    if (value instanceof Double || value instanceof Float) {
      return number.doubleValue();
    }
    return number.longValue();
  }

  static @Nullable Object typed(OpcUaDataType type, @Nullable Object stored) {
    if (!(stored instanceof Number number)) {
      return null;
    }
    return switch (type) {
      case Boolean -> number.longValue() != 0;
      case SByte -> number.byteValue();
      case Byte -> Unsigned.ubyte(number.byteValue());
      case Int16 -> number.shortValue();
      case UInt16 -> Unsigned.ushort(number.shortValue());
      case Int32 -> number.intValue();
      case UInt32 -> Unsigned.uint(number.intValue());
      case Int64 -> number.longValue();
      case UInt64 -> Unsigned.ulong(number.longValue());
      case Float -> number.floatValue();
      default -> number.doubleValue();
    };
  }
}
