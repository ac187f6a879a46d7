package io.multidrop.server.history;

import java.time.Instant;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.jspecify.annotations.Nullable;

/**
 * A change, which holds until the next one.
 *
 * @param value a Boolean or a Number; null when the status is Bad, which starts a gap
 */
public record Recorded(Instant time, @Nullable Object value, StatusCode status) {}
