# The shell examples in the manual of release 0.1, page by page. Indented lines supply the files that a page
# takes for granted, or go back to the first folder.

# README.md
echo 'Time flies like an arrow.' | fomacg tag --example
fomacg example demo && cd demo
fomacg-comp grammars/english.rlx english.fcg
fomacg-proc english.fcg corpora/english.analysed.txt tagged.txt
fomacg eval english.fcg corpora/english.analysed.txt --gold corpora/english.gold.txt
fomacg learn grammars/english.verbs.tsv -o verbs.model --method suffix
echo blick | fomacg inflect verbs.model
    cd ..

# docs/tutorial.md
cat > words.csv <<'END'
duck,duck,N;SG
duck,ducks,N;PL
saw,saw,N;SG
saw,saws,N;PL
swim,swim,N;SG
swim,swims,N;PL
duck,duck,V;PRS
duck,ducked,V;PST
see,see,V;PRS
see,saw,V;PST
swim,swim,V;PRS
swim,swam,V;PST
the,the,DET
her,her,DET
she,her,PRON;OBJ
we,we,PRON;SUBJ
.,.,SENT
END
fomacg learn words.csv --method suffix -o words.model
fomacg build words.model -o words.fma
cat > text.txt <<'END'
the ducks swim.
we saw the duck.
we saw her duck.
the duck saw the saw.
END
fomacg analyze words.fma text.txt input.txt
head -n 2 input.txt
cat > rules.rlx <<'END'
DELIMITERS = "<.>" ;
LIST Det = DET ;
LIST Verb = V ;
LIST Subject = SUBJ ;

SECTION
REMOVE:after_det Verb IF (-1 Det) ;
SELECT:after_subject Verb IF (-1C Subject) ;
SELECT:only_verb Verb IF (NOT *-1 Verb) (NOT *1 Verb) ;
END
fomacg-proc rules.rlx input.txt
cat > gold.txt <<'END'
^the/the<DET>$ ^ducks/duck<N><PL>$ ^swim/swim<V><PRS>$^./.<SENT>$
^we/we<PRON><SUBJ>$ ^saw/see<V><PST>$ ^the/the<DET>$ ^duck/duck<N><SG>$^./.<SENT>$
^we/we<PRON><SUBJ>$ ^saw/see<V><PST>$ ^her/she<PRON><OBJ>$ ^duck/duck<V><PRS>$^./.<SENT>$
^the/the<DET>$ ^duck/duck<N><SG>$ ^saw/see<V><PST>$ ^the/the<DET>$ ^saw/saw<N><SG>$^./.<SENT>$
END
fomacg eval rules.rlx input.txt --gold gold.txt
fomacg explain rules.rlx input.txt --cohort 13
sed 's/(-1 Det)/(-1C Det)/' rules.rlx > careful.rlx
fomacg compare rules.rlx input.txt --against careful.rlx || echo "exit status $?"
fomacg report careful.rlx input.txt --gold gold.txt --min-recall 100 -o report.html

# docs/analyzer.md
fomacg example && cd fomacg-example
fomacg learn grammars/english.*.tsv --method suffix -o english.model
fomacg build english.model grammars/english.dix --tag-map grammars/english.tags -o english.fma
echo 'Ducks swam.' | fomacg analyze english.fma
echo 'goose<n><pl>' | fomacg generate english.fma
fomacg tag english.fma grammars/english.rlx corpora/english.txt

# docs/corpus.md
    cp grammars/english.rlx .
    mkdir texts analysed
    cp corpora/english.txt texts/
    gzip < corpora/english.analysed.txt > analysed/english.gz
fomacg corpus -a english.fma -g english.rlx -o tagged texts/     # raw text
    rm -r tagged
fomacg corpus -g english.rlx -o tagged analysed/*.gz             # analysed streams
    rm -r tagged
fomacg corpus --example -o tagged texts/                         # the bundled English example
    rm -r tagged

# docs/streams.md
    cp corpora/english.analysed.txt analysed.txt
    echo 'Ducks swam.' > text.txt
fomacg convert --to jsonl analysed.txt analysed.jsonl
fomacg analyze english.fma < text.txt | fomacg convert --to visl

# docs/paradigms.md
    cp grammars/english.nouns.tsv nouns.tsv
    head -n 300 grammars/english.verbs.tsv > verbs.tsv
    printf 'ring\tring\tV;NFIN\nring\trang\tV;PST\n' >> verbs.tsv
    printf 'blick\tblick\tN;SG\nblick\tblicks\tN;PL\n' > more.tsv
fomacg learn nouns.tsv verbs.tsv -o my.model
fomacg paradigms my.model -n 10      # the largest, with examples and cumulative coverage
fomacg paradigms my.model ring       # every slot of a paradigm, or of a word's paradigms
fomacg learn my.model more.tsv -o my.model

# docs/guessing.md
    echo 'A wug and two wugs.' > corpus.txt
fomacg collect my.model corpus.txt --min-forms 2 -n 500 -o new.tsv
# delete or correct tables in new.tsv
fomacg learn my.model new.tsv -o my.model

# docs/tools.md
    cd ..
    cp careful.rlx eng.rlx
    cp careful.rlx old.rlx
fomacg compare eng.rlx input.txt --against old.rlx    # two grammars, both run by fomacg
fomacg eval eng.rlx input.txt --gold gold.txt --min-recall 99.5
fomacg explain eng.rlx input.txt --word duck                  # the rules that fired
fomacg explain eng.rlx input.txt --cohort 13 --rule only_verb # one rule, fired or not
fomacg report eng.rlx input.txt --gold gold.txt -o report.html
