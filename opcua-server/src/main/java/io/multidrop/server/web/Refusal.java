package io.multidrop.server.web;

/** A request that is not served, with its HTTP status and what to tell the user. */
final class Refusal extends Exception {
  private static final long serialVersionUID = 1;

  final int status;

  Refusal(int status, String words) {
    super(words, null, false, false);
    this.status = status;
  }
}
