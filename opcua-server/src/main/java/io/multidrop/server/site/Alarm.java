package io.multidrop.server.site;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A channel's {@code alarm} block. An analog channel has at least one limit, in scaled units and
 * strictly rising; a digital one has {@code when}.
 *
 * @param when the value, after {@code invert}, at which the alarm is active
 * @param severity 1..1000, or null for the default
 */
public record Alarm(
    @Nullable Double lowLow,
    @Nullable Double low,
    @Nullable Double high,
    @Nullable Double highHigh,
    double deadband,
    Duration delay,
    @Nullable Boolean when,
    @Nullable Integer severity) {}
