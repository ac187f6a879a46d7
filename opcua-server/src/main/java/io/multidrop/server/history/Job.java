package io.multidrop.server.history;

import java.util.List;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.types.UaStructuredType;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.jspecify.annotations.Nullable;

/** One node's part of a HistoryRead: what is left to read, and how the results are sent. */
record Job(NodeId node, String series, Origin origin, Steps<?> steps) {

  /** The request that started some jobs, and the size of its details. */
  static final class Origin {
    final int bytes;

    Origin(int bytes) {
      this.bytes = bytes;
    }
  }

  record Steps<T>(Read<T> read, Function<List<T>, UaStructuredType> pack) {}

  record Answer(UaStructuredType data, boolean empty, @Nullable Job rest) {}

  Answer next(Trace trace, int bytes) {
    return next(steps, trace, bytes);
  }

  private <T> Answer next(Steps<T> now, Trace trace, int bytes) {
    Read.Page<T> page = now.read().next(trace, bytes);
    Read<T> rest = page.rest();
    return new Answer(
        now.pack().apply(page.results()),
        page.results().isEmpty(),
        rest == null ? null : new Job(node, series, origin, new Steps<>(rest, now.pack())));
  }
}
