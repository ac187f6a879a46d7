package io.multidrop.drivers.description;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a point is read from. */
sealed interface Source {
  /**
   * A field of a command's reply.
   *
   * @param index which of {@code count} repeated fields it is
   * @param alone a shorter command for when no other channel is wanted
   */
  record Command(
      Template ask,
      List<Template> replies,
      boolean modbus,
      String field,
      int index,
      int count,
      @Nullable Command alone)
      implements Source {}

  /**
   * Coils or registers, counted from 0.
   *
   * @param anyWidth whether the device gives other than two bytes a register
   */
  record Cells(Table table, int address, int count, boolean anyWidth) implements Source {
    int end() {
      return address + count;
    }
  }

  /** The four Modbus tables. */
  enum Table {
    COIL(1),
    DISCRETE_INPUT(2),
    HOLDING_REGISTER(3),
    INPUT_REGISTER(4);

    final int function;

    Table(int function) {
      this.function = function;
    }

    boolean holdsBits() {
      return function <= 2;
    }
  }
}
