package io.multidrop.drivers.bus;

/**
 * The traffic of a line or of one module since it started.
 *
 * @param replySeconds the time from a request's start to its reply's end, summed over the answered
 *     requests
 * @param replyTime that time in milliseconds, averaged over the latest answers
 * @param load the share of the last seconds for which the line was held, from 0 to 1
 * @param lastError in words, or empty
 */
public record Statistics(
    long requests,
    long answers,
    long timeouts,
    long badFrames,
    long retries,
    double replySeconds,
    double replyTime,
    double load,
    String lastError) {}
