package io.multidrop.drivers.description;

import java.util.Collection;
import java.util.List;

/** Points that one request can return together. */
public sealed interface Block permits CommandBlock, TableBlock {
  List<Point> points();

  /** The shortest request that returns {@code wanted}, which are some of this block's points. */
  Query query(int address, Collection<Point> wanted);
}
