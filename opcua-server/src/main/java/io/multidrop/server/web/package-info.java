/** The read-only status page, {@code /metrics} and {@code /health}. */
@NullMarked
package io.multidrop.server.web;

import org.jspecify.annotations.NullMarked;
