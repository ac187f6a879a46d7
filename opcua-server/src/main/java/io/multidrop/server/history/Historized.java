package io.multidrop.server.history;

import org.eclipse.milo.opcua.stack.core.OpcUaDataType;

/**
 * A variable that is being recorded.
 *
 * @param stepped whether it jumps from value to value, as all but a measured quantity does
 */
record Historized(String id, OpcUaDataType type, boolean stepped) {}
