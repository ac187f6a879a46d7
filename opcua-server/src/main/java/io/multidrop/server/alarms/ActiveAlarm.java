package io.multidrop.server.alarms;

import java.time.Instant;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;

/**
 * A line of an operator's alarm list: an alarm that is active, unacknowledged, or both.
 *
 * @param id such as {@code tank.AI2.Alarm}
 * @param source such as {@code tank.AI2}
 * @param since when it last became active or inactive
 * @param quality Bad while its input cannot be read, so that its state may be out of date
 */
public record ActiveAlarm(
    String id,
    String source,
    String message,
    int severity,
    Instant since,
    boolean active,
    boolean acknowledged,
    boolean shelved,
    StatusCode quality) {}
