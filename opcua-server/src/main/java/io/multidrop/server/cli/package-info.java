/** The command line: one class a command. */
@NullMarked
package io.multidrop.server.cli;

import org.jspecify.annotations.NullMarked;
