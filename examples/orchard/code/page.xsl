<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes">
  <xsl:param name="base"/>

  <xsl:template match="list | editor">
    <html lang="en">
      <head>
        <title>{@title, variety[../self::editor]/name} · Orchard</title>
        <meta name="viewport" content="width=device-width"/>
        <link rel="stylesheet" href="{$base}/style.css"/>
      </head>
      <body>
        <nav>
          <a href="{$base}/">Orchard</a>
          <xsl:for-each select="'dessert', 'cooking', 'cider'">
            <a href="{$base}/?use={.}">{.}</a>
          </xsl:for-each>
          <form action="{$base}/search">
            <input type="search" name="q" value="{@words}" aria-label="Words to find" placeholder="Search"/>
          </form>
        </nav>
        <main>
          <xsl:apply-templates select="." mode="main"/>
        </main>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="list" mode="main">
    <h1>{@title}</h1>
    <xsl:for-each select="variety">
      <article>
        <h2><a href="{$base}/varieties/{@id}"><xsl:copy-of select="name/node()"/></a></h2>
        <p class="origin"><xsl:copy-of select="origin/node()"/>, about {origin/@year}</p>
        <p><xsl:copy-of select="notes/node()"/></p>
      </article>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="editor" mode="main">
    <h1>{variety/name}</h1>
    <p class="origin">{variety/origin}, about {variety/origin/@year}. Picked in month {variety/season/@pick}.</p>
    <xsl:for-each select="error">
      <p role="alert">{.}</p>
    </xsl:for-each>
    <form method="post" action="{$base}/varieties/{variety/@id}">
      <label>Notes <textarea name="notes" rows="4">{variety/notes}</textarea></label>
      <label>Keeps until month (13 is January) <input name="keeps-until" value="{variety/season/@keeps-until}"/></label>
      <button>Save</button>
    </form>
  </xsl:template>
</xsl:stylesheet>
