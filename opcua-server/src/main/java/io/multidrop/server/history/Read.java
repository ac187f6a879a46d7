package io.multidrop.server.history;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is still to be read from one series. It holds a place and no rows or locks, so it can wait
 * behind a continuation point for as long as the client likes.
 */
interface Read<T> {
  /** Some results, and the read that gives those after them; null when there are no more. */
  record Page<T>(List<T> results, @Nullable Read<T> rest) {}

  /**
   * Reads what fits in about {@code bytes} of a response, and at least one result if any is left.
   */
  Page<T> next(Trace trace, int bytes);
}
