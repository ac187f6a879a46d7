package io.multidrop.server.history;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.jspecify.annotations.Nullable;

/** One session's continuation points. Each is good for one use. */
final class Continuations<T> {
  private final int limit;
  private final Map<ByteString, T> points = new LinkedHashMap<>();

  Continuations(int limit) {
    this.limit = limit;
  }

  /** At the limit the oldest point is freed to make room, as Part 4, 7.9 asks. */
  synchronized ByteString put(T rest) {
    if (points.size() >= limit) {
      points.remove(points.keySet().iterator().next());
    }
    UUID id = UUID.randomUUID();
    ByteString point =
        ByteString.of(
            ByteBuffer.allocate(16)
                .putLong(id.getMostSignificantBits())
                .putLong(id.getLeastSignificantBits())
                .array());
    points.put(point, rest);
    return point;
  }

  synchronized @Nullable T take(ByteString point) {
    return points.remove(point);
  }
}
