//! Types that come out of `macro_rules!`, in invisible groups and with spans of another hygiene.

use renamed::{FromResource, Resource};

macro_rules! whole {
    ($(#[$outer:meta])* $vis:vis struct $name:ident { $($(#[$inner:meta])* $field:ident: $ty:ty,)* }) => {
        #[derive(Debug, Resource, FromResource)]
        #[resource(crate = "renamed")]
        $(#[$outer])*
        $vis struct $name { $($(#[$inner])* $field: $ty,)* }
    };
}

whole! {
    /// All of it is passed in.
    #[resource(type = "posts", create = NewPost, patch = PostPatch, input(derive(Debug)), computed(size))]
    #[serde(rename_all = "kebab-case")]
    pub struct Post {
        id: u8,
        #[resource(sort)]
        #[serde(skip_serializing_if = "Option::is_none")]
        sub_title: Option<String>,
        #[resource(relationship)]
        replies: Vec<Post>,
    }
}

impl Post {
    const fn size(&self) -> usize {
        self.replies.len()
    }
}

macro_rules! parts {
    ($derive:path, $type:literal, $rename:expr, $option:meta, $target:ty, $id:ty, $method:ident, $input:ident) => {
        /// Its options are passed in.
        #[derive(Debug, $derive, FromResource)]
        #[resource(crate = "renamed", type = $type, computed($method), create = $input, input(derive(Debug)))]
        pub struct Vote {
            id: $id,
            #[resource($option, rename = $rename)]
            weight: u8,
            #[resource(relationship = $target)]
            post: $id,
        }

        impl Vote {
            const fn $method(&self) -> bool {
                self.weight > 1
            }
        }

        /// Its variant is passed in.
        #[derive(Debug, $derive, FromResource)]
        #[resource(crate = "renamed")]
        pub enum Subject {
            /// A post.
            Post($target),
        }
    };
}

parts!(Resource, "votes", "score", sort, Post, u8, heavy, NewVote);
