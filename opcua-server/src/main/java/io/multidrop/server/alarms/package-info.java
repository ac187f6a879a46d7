/** Alarms and conditions (OPC UA Part 9): what raises them, their states, and their nodes. */
@NullMarked
package io.multidrop.server.alarms;

import org.jspecify.annotations.NullMarked;
