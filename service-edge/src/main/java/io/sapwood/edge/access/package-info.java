/**
 * Who may read and write which collections: tokens from a file or an OIDC provider, and the checks that keep other sites'
 * pages from a server that has neither.
 */
@NullMarked
package io.sapwood.edge.access;

import org.jspecify.annotations.NullMarked;
