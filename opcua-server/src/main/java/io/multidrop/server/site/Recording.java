package io.multidrop.server.site;

import java.time.Duration;

/**
 * How a channel's history is taken.
 *
 * @param deadband the least change that is recorded, in scaled units; 0 for a digital channel
 */
public record Recording(Duration interval, double deadband) {}
