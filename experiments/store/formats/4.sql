-- Format 4: races, and parameters that are size laws. No table changes, but earlier versions would misread both.
SELECT 1;
