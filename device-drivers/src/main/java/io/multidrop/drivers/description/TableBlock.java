package io.multidrop.drivers.description;

import io.multidrop.drivers.protocol.Request;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Points at neighbouring addresses of one Modbus table, with no gap between them. */
final class TableBlock implements Block {
  private static final int WIDEST_REGISTER = 5;

  private final List<Point> points;

  TableBlock(List<Point> points) {
    this.points = List.copyOf(points);
  }

  @Override
  public List<Point> points() {
    return points;
  }

  @Override
  public Query query(int address, Collection<Point> wanted) {
    Source.Cells any = cellsOf(points.get(0));
    int start = wanted.stream().mapToInt(point -> cellsOf(point).address()).min().orElseThrow();
    int end = wanted.stream().mapToInt(point -> cellsOf(point).end()).max().orElseThrow();
    int count = end - start;
    List<Point> carried =
        points.stream()
            .filter(point -> cellsOf(point).address() >= start && cellsOf(point).end() <= end)
            .toList();
    int bytes =
        any.table().holdsBits() ? (count + 7) / 8 : count * (any.anyWidth() ? WIDEST_REGISTER : 2);
    Predicate<String> accepts =
        reply -> {
          int size = reply.length() / 2 - 2;
          return size > 0
              && size == HexFormat.fromHexDigits(reply, 2, 4)
              && (any.anyWidth() ? size % count == 0 : size == bytes);
        };
    var request =
        new Request(
            "%02X%04X%04X".formatted(any.table().function, start, count),
            accepts,
            List.of(),
            "read " + Point.list(wanted));
    Point first = wanted.iterator().next();
    return new Query(
        request,
        carried,
        4 + 2 * bytes,
        reply -> carried.stream().map(point -> field(reply, cellsOf(point), start, count)).toList(),
        reply -> Map.of("value", field(reply, cellsOf(first), start, count)));
  }

  private static String field(String reply, Source.Cells cells, int start, int count) {
    int index = cells.address() - start;
    if (cells.table().holdsBits()) {
      int at = 4 + 2 * (index / 8);
      return (HexFormat.fromHexDigits(reply, at, at + 2) >> (index % 8) & 1) == 0 ? "0" : "1";
    }
    int width = (reply.length() - 4) / count;
    return reply.substring(4 + index * width, 4 + (index + cells.count()) * width);
  }

  static Source.Cells cellsOf(Point point) {
    return (Source.Cells) point.source();
  }
}
