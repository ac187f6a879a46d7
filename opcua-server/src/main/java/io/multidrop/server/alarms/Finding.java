package io.multidrop.server.alarms;

/** What an alarm's input shows, and what to tell the operator of it. */
record Finding(Level level, int severity, String message) {
  boolean isActive() {
    return level != Level.NORMAL;
  }
}
