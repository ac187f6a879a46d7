package io.multidrop.server.history;

import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.ubyte;
import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import org.eclipse.milo.opcua.sdk.core.Reference;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.model.objects.HistoryServerCapabilitiesTypeNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaNode;
import org.eclipse.milo.opcua.sdk.server.nodes.UaObjectNode;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;

/** Fills in the standard nodes that tell a client what history can do. Milo leaves them null. */
final class Capabilities {
  private Capabilities() {}

  static void publish(OpcUaServer server) {
    var history =
        (HistoryServerCapabilitiesTypeNode) node(server, NodeIds.HistoryServerCapabilities);
    history.setAccessHistoryDataCapability(true);
    history.setAccessHistoryEventsCapability(true);
    history.setServerTimestampSupported(true);
    history.setMaxReturnDataValues(uint(HistoryReadService.MOST_VALUES));
    history.setMaxReturnEventValues(uint(HistoryReadService.MOST_VALUES));
    history.setInsertDataCapability(false);
    history.setReplaceDataCapability(false);
    history.setUpdateDataCapability(false);
    history.setDeleteRawCapability(false);
    history.setDeleteAtTimeCapability(false);
    history.setInsertEventCapability(false);
    history.setReplaceEventCapability(false);
    history.setUpdateEventCapability(false);
    history.setDeleteEventCapability(false);
    history.setInsertAnnotationCapability(false);

    // Not those of ServerCapabilities, which promise aggregates in subscriptions.
    NodeId folder = NodeIds.HistoryServerCapabilities_AggregateFunctions;
    for (Aggregate aggregate : Aggregate.values()) {
      node(server, folder)
          .addReference(new Reference(folder, NodeIds.Organizes, aggregate.id().expanded(), true));
    }
    var root = (UaObjectNode) node(server, NodeIds.Server);
    root.setEventNotifier(ubyte(root.getEventNotifier().intValue() | Jobs.EVENT_HISTORY));
  }

  private static UaNode node(OpcUaServer server, NodeId id) {
    return server.getAddressSpaceManager().getManagedNode(id).orElseThrow();
  }
}
