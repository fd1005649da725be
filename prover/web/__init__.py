"""The page in a browser. Python draws all of it, on a local server or under Pyodide; the page only shows that."""
