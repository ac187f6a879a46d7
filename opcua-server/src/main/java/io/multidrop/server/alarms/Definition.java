package io.multidrop.server.alarms;

import java.util.List;
import java.util.Map;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;

/**
 * What never changes about a condition.
 *
 * @param id the ConditionId, a string id under which its state is also stored
 * @param notifiers the nodes beside the Server on which its events can be subscribed to
 * @param input the variable that it watches, or the null id
 * @param severity its severity until it has first been active
 * @param limits limit and deadband properties by browse name
 */
record Definition(
    NodeId id,
    String name,
    Kind kind,
    NodeId source,
    String sourceName,
    List<NodeId> notifiers,
    NodeId input,
    int severity,
    Map<String, Double> limits) {

  /** The standard type and class of each kind of alarm. */
  @SuppressWarnings("ImmutableEnumChecker") // A numeric NodeId is immutable.
  enum Kind {
    LIMIT(NodeIds.ExclusiveLevelAlarmType, true),
    STATE(NodeIds.OffNormalAlarmType, true),
    TRIP(NodeIds.TripAlarmType, false),
    SYSTEM(NodeIds.SystemOffNormalAlarmType, false);

    private final NodeId type;
    private final boolean process;

    Kind(NodeId type, boolean process) {
      this.type = type;
      this.process = process;
    }

    NodeId type() {
      return type;
    }

    NodeId classId() {
      return process ? NodeIds.ProcessConditionClassType : NodeIds.SystemConditionClassType;
    }

    String className() {
      return process ? "ProcessConditionClassType" : "SystemConditionClassType";
    }
  }

  String key() {
    return id.getIdentifier().toString();
  }
}
