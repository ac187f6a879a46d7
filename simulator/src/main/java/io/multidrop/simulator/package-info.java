/**
 * The modules' side of the wire: simulated I/O modules, the RS-485 line that joins them, and ports
 * through which other software reaches that line.
 */
@NullMarked
package io.multidrop.simulator;

import org.jspecify.annotations.NullMarked;
