/** The site file, as checked records that compare by value. */
@NullMarked
package io.multidrop.server.site;

import org.jspecify.annotations.NullMarked;
