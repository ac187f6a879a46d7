/** Reading files as people save them, and telling people what is wrong in them. */
@NullMarked
package io.multidrop.drivers.text;

import org.jspecify.annotations.NullMarked;
