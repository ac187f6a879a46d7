package io.multidrop.drivers.module;

/** How a read, a write or a call went. Only {@link #GOOD} comes with a value. */
public enum Status {
  GOOD("good"),
  WAITING("not read yet"),
  NO_COMMUNICATION("the module does not answer"),
  GARBLED("the module's replies are garbled"),
  NOT_CONNECTED("the port is missing"),
  /** Another model answers, or the module has a setting that its description does not know. */
  MISCONFIGURED("the module is not as described"),
  DISABLED("the channel is disabled"),
  OVER_RANGE("over range"),
  UNDER_RANGE("under range or open wire"),
  NOT_A_NUMBER("the module has no number to give"),
  REFUSED("the module refused"),
  /** Nothing was sent. */
  OUT_OF_RANGE("the value is out of range"),
  /** A tripped watchdog, a module alarm or the site file holds it, or a precondition is not met. */
  HELD("held"),
  /** It was sent and not confirmed, so it may have happened. */
  TIMEOUT("not confirmed"),
  /** Nothing was sent. */
  BUSY("the line has too much waiting"),
  /** Nothing was sent. */
  READ_ONLY("read-only"),
  STOPPED("the module is no longer served");

  private final String words;

  Status(String words) {
    this.words = words;
  }

  public String words() {
    return words;
  }
}
