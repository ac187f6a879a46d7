package io.multidrop.server.plant;

import io.multidrop.drivers.description.Channel;
import io.multidrop.drivers.description.Description;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.module.LiveLine;
import io.multidrop.drivers.module.LiveModule;
import io.multidrop.server.site.SiteChannel;
import io.multidrop.server.site.SiteModule;
import java.util.Objects;
import java.util.Optional;

/** A live module with what the site file says of its channels. */
public record PlantModule(SiteModule site, LiveModule live, LiveLine line) {
  public String name() {
    return site.name();
  }

  public Description description() {
    return site.settings().description();
  }

  public Tag tag(Point point) {
    Channel channel = point.channel();
    return new Tag(
        live, point, channel == null ? SiteChannel.DEFAULT : site.channel(channel.name()));
  }

  /** The tag at a path such as {@code AI2.Value}, if the model has it over its protocol. */
  public Optional<Tag> tag(String path) {
    return live.profile().point(path).filter(point -> !point.isHidden()).map(this::tag);
  }

  /** The site file's name for a channel, or else its own. */
  public String displayName(Channel channel) {
    return Objects.requireNonNullElse(site.channel(channel.name()).name(), channel.name());
  }
}
