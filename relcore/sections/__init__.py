"""From a Study to Sections: each analysis as a verdict, figures, charts and tables."""
