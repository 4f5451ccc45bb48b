-- H2 has no partial indexes, and would not use a second index for a condition with "or".

create index if not exists words_by_form on sapwood.words (form, document) where form is not null
