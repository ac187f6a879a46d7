package io.multidrop.server.site;

import io.multidrop.drivers.module.ModuleSettings;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * One entry of {@code modules}.
 *
 * @param channels the channels that differ from {@link SiteChannel#DEFAULT}, by the description's
 *     names and in its order
 */
public record SiteModule(ModuleSettings settings, Map<String, SiteChannel> channels) {
  public SiteModule {
    channels = Collections.unmodifiableMap(new LinkedHashMap<>(channels));
  }

  public String name() {
    return settings.name();
  }

  /** What the site says of a channel such as {@code AI2}, mentioned or not. */
  public SiteChannel channel(String name) {
    return channels.getOrDefault(name, SiteChannel.DEFAULT);
  }
}
