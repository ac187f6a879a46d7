/**
 * Frames: DCON, and Modbus RTU, ASCII and TCP. A frame's <em>body</em> is text in all four: a DCON
 * command or reply without its checksum and CR, or a Modbus PDU in upper-case hexadecimal.
 */
@NullMarked
package io.multidrop.drivers.protocol;

import org.jspecify.annotations.NullMarked;
