package io.multidrop.server.site;

import org.jspecify.annotations.Nullable;

/**
 * What a site says of one channel's {@code Value}.
 *
 * @param scale analog channels only
 * @param invert digital channels only
 * @param history the channel's own, or else its module's
 * @param total whether to extend the channel's {@code Count} to 64 bits
 */
public record SiteChannel(
    @Nullable String name,
    @Nullable Scale scale,
    boolean invert,
    @Nullable Alarm alarm,
    @Nullable Recording history,
    boolean total) {
  public static final SiteChannel DEFAULT = new SiteChannel(null, null, false, null, null, false);
}
