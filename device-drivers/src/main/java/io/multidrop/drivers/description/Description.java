package io.multidrop.drivers.description;

import io.multidrop.drivers.protocol.Protocol;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One model, as its YAML file describes it. */
public final class Description {
  /** What a module's answer to the identity read says of it. */
  public enum Recognition {
    THIS_MODEL,
    /** A name that no description claims, or one that this model may share. */
    UNKNOWN_NAME,
    ANOTHER_MODEL
  }

  /** The plain facts at the head of a description. */
  record Head(
      String model,
      String manufacturer,
      String summary,
      List<Protocol> protocols,
      List<Channel> channels) {}

  private final Head head;
  private final Map<Protocol, Profile> profiles;
  private final Setup setup;
  private final Catalog catalog;
  private final String text;

  Description(
      Head head, Map<Protocol, Profile> profiles, Setup setup, Catalog catalog, String text) {
    this.head = head;
    this.profiles = profiles;
    this.setup = setup;
    this.catalog = catalog;
    this.text = text;
  }

  public String model() {
    return head.model();
  }

  public String manufacturer() {
    return head.manufacturer();
  }

  public String summary() {
    return head.summary();
  }

  public List<Protocol> protocols() {
    return head.protocols();
  }

  public List<Channel> channels() {
    return head.channels();
  }

  /** The model over one of its {@link #protocols}. */
  public Profile profile(Protocol protocol) {
    Profile profile = profiles.get(protocol);
    if (profile == null) {
      throw new IllegalArgumentException(model() + " does not speak " + protocol.label());
    }
    return profile;
  }

  public Setup setup() {
    return setup;
  }

  /** Judges the answer to this model's identity read. */
  public Recognition recognise(Protocol protocol, String name) {
    Identity identity = profile(protocol).identity().orElseThrow();
    if (identity.matches(name)) {
      return Recognition.THIS_MODEL;
    }
    boolean another =
        !identity.shared()
            || catalog.named(protocol, name).stream()
                .anyMatch(
                    other ->
                        !identity.expected().isEmpty() || !other.channels().equals(channels()));
    return another ? Recognition.ANOTHER_MODEL : Recognition.UNKNOWN_NAME;
  }

  /** Descriptions are equal when their files, fragments included, have the same text. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Description description && text.equals(description.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return model();
  }
}
