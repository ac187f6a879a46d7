package io.multidrop.server.alarms;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;

/**
 * All that changes about a condition. A condition alters a copy and then shares it, after which it
 * is never altered again, so readers need no lock.
 */
final class State {
  /** The names are stored in the alarm file. */
  enum Shelving {
    UNSHELVED,
    TIMED,
    ONE_SHOT
  }

  boolean enabled = true;
  Finding finding;
  Instant activeChanged;
  boolean acknowledged = true;
  Shelving shelving = Shelving.UNSHELVED;
  Instant shelvedAt;
  Duration shelvedFor = Duration.ZERO;
  StatusCode quality = new StatusCode(StatusCodes.Bad_WaitingForInitialData);
  Instant qualityChanged;
  int lastSeverity;
  Instant severityChanged;
  String comment = "";
  Instant commented;
  String user = "";
  Instant time;

  /** The latest EventIds since it last became unacknowledged, newest last. */
  List<ByteString> eventIds = List.of();

  State(Finding finding, Instant time) {
    this.finding = finding;
    this.time = time;
    activeChanged = time;
    shelvedAt = time;
    qualityChanged = time;
    severityChanged = time;
    commented = time;
  }

  State copy() {
    State copy = new State(finding, time);
    copy.enabled = enabled;
    copy.activeChanged = activeChanged;
    copy.acknowledged = acknowledged;
    copy.shelving = shelving;
    copy.shelvedAt = shelvedAt;
    copy.shelvedFor = shelvedFor;
    copy.quality = quality;
    copy.qualityChanged = qualityChanged;
    copy.lastSeverity = lastSeverity;
    copy.severityChanged = severityChanged;
    copy.comment = comment;
    copy.commented = commented;
    copy.user = user;
    copy.eventIds = eventIds;
    return copy;
  }

  /** Whether it belongs in an operator's list. */
  boolean isRetained() {
    return enabled && (finding.isActive() || !acknowledged);
  }

  boolean isShelved() {
    return shelving != Shelving.UNSHELVED;
  }

  /** Whether a restart would lose something without it. */
  boolean isWorthKeeping() {
    return !enabled || isRetained() || isShelved();
  }
}
