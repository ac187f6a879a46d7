package io.multidrop.drivers.module;

/** Whether a module can be reached. */
public enum Health {
  /** It has not been heard from yet, nor given up on. */
  CONNECTING(Status.WAITING),
  ONLINE(Status.GOOD),
  SILENT(Status.NO_COMMUNICATION),
  GARBLED(Status.GARBLED),
  WRONG_MODEL(Status.MISCONFIGURED),
  NO_PORT(Status.NOT_CONNECTED),
  STOPPED(Status.STOPPED);

  private final Status status;

  Health(Status status) {
    this.status = status;
  }

  /** The status that its values have for this reason. */
  public Status status() {
    return status;
  }

  public boolean isLost() {
    return this != CONNECTING && this != ONLINE;
  }
}
