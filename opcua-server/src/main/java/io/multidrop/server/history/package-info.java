/**
 * Records values and events in an SQLite file, and answers HistoryRead (OPC UA Parts 11 and 13).
 */
@NullMarked
package io.multidrop.server.history;

import org.jspecify.annotations.NullMarked;
